import ts from 'typescript';

/**
 * The package's types that a host's declarations could have to name, and cannot: all that can be reached from an export
 * and that no entry point exports. An alias that its own module keeps to itself is fine, as TypeScript writes it out.
 */
export function unnameableTypes(entryPoints: string[], folder: string): string[] {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };
  // Other packages' types would take seconds to read.
  const host = {
    ...ts.createCompilerHost(options),
    fileExists: (path) => path.startsWith(folder) && ts.sys.fileExists(path),
  };
  const program = ts.createProgram(entryPoints, options, host);
  const checker = program.getTypeChecker();
  const exportsOf = (file) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(file))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  const exported = new Set(entryPoints.flatMap((path) => exportsOf(program.getSourceFile(path))));
  const fileOf = (symbol) => symbol?.declarations?.[0]?.getSourceFile();
  const isOurs = (symbol) => fileOf(symbol)?.fileName.startsWith(folder);
  const [seen, found] = [new Set(), new Map<string, string>()];

  function visit(type, from: string, needsName = true) {
    if (!type) return;
    const { aliasSymbol: alias, symbol } = type;
    const isNamed = symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
    const name = isOurs(alias) && exportsOf(fileOf(alias)).includes(alias) ? alias : isNamed && symbol;
    if (needsName && name && isOurs(name) && !exported.has(name)) found.set(name.name, from);
    if (seen.has(type)) return;
    seen.add(type);

    const isReference = type.objectFlags & ts.ObjectFlags.Reference;
    for (const part of [type.aliasTypeArguments, isReference && checker.getTypeArguments(type)].flat())
      visit(part, from);
    // A union is written as it was spelt. An exported intersection is written by its name, never by its parts'.
    for (const part of (type.origin ?? type).types ?? []) visit(part, from, type.isUnion() || !exported.has(alias));
    if (isReference && type.target !== type) return visit(type.target, from);
    if (!isOurs(symbol) || type.flags & ts.TypeFlags.TypeParameter) return;
    for (const member of type.getProperties().filter(isOurs)) visit(checker.getTypeOfSymbol(member), from);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      visit(signature.getReturnType(), from);
      // An exported function is written as `typeof` it.
      if (exported.has(symbol) && symbol.flags & ts.SymbolFlags.Function) continue;
      for (const parameter of signature.parameters) visit(checker.getTypeOfSymbol(parameter), from);
    }
  }

  for (const symbol of exported) {
    visit(checker.getDeclaredTypeOfSymbol(symbol), symbol.name);
    if (symbol.flags & ts.SymbolFlags.Value) visit(checker.getTypeOfSymbol(symbol), symbol.name);
  }
  return [...found].map(([name, from]) => `${name}, reached from ${from}`);
}
