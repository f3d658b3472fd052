import { FatalError } from './errors.js';

/** Loads a package that only some applications install. When it is missing, the error gives the command to run. */
export async function loadOptionalPackage<Module>(
  feature: string,
  packages: readonly string[],
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isModuleNotFound = code === 'ERR_MODULE_NOT_FOUND' || code === 'MODULE_NOT_FOUND';
    if (!isModuleNotFound || !packages.some((name) => message.includes(`'${name}'`))) {
      throw error;
    }
    throw new FatalError(`${feature} needs a package that is not installed. Run: npm install ${packages.join(' ')}`, {
      cause: error,
    });
  }
}
