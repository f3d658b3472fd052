/** Leaves room for a number within the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 200;
const UNSAFE = /[<>:"/\\|?*\p{Control}\p{Surrogate}\p{Bidi_Control}\u2028\u2029]/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Makes any text the name of one visible file, on Linux, macOS and Windows alike. */
export function safeFileName(text: string): string {
  let name = text.normalize('NFC').replace(UNSAFE, '_').trim();
  if (name === '' || name.startsWith('.') || WINDOWS_DEVICE.test(name)) name = `_${name}`;
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) {
    const extension = extensionOf(name);
    const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES - extension.length));
    name = name.slice(0, read) + extension;
  }
  return name.replace(/[. ]$/, '_');
}

/** The same for any two names that some file system takes for one. */
export function foldedName(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .toLowerCase()
    .toUpperCase();
}

/** Puts `suffix` in front of the extension. */
export function withSuffix(name: string, suffix: string): string {
  const extension = extensionOf(name);
  return name.slice(0, name.length - extension.length) + suffix + extension;
}

function extensionOf(name: string): string {
  return /\.[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
}
