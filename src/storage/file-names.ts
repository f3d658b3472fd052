/** This leaves room for a number within the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 200;
const MAX_UPLOAD_NAME_LENGTH = 200;
const UNSAFE_CHARACTERS = /[<>:"/\\|?*\p{Control}\p{Surrogate}\p{Bidi_Control}\u2028\u2029]/gu;
const WINDOWS_DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Makes any text the name of one visible file, on Linux, macOS and Windows alike. */
export function safeFileName(text: string): string {
  let name = text.normalize('NFC').replace(UNSAFE_CHARACTERS, '_').trim();
  if (name === '' || name.startsWith('.') || WINDOWS_DEVICE_NAME.test(name)) {
    name = `_${name}`;
  }
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) {
    const extension = extensionOf(name);
    const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES - extension.length));
    name = name.slice(0, read) + extension;
  }
  return name.replace(/[. ]$/, '_');
}

/** The last part of a client's name for its file, made fit for messages. A long name keeps its end, for the extension. */
export function uploadDisplayName(clientName: string): string {
  const baseName = clientName.split(/[/\\]/).at(-1)!;
  const characters = [...baseName.replace(/[\p{Control}\p{Surrogate}]/gu, '_')];
  return characters.slice(-MAX_UPLOAD_NAME_LENGTH).join('') || 'upload';
}

/** Folds case and Unicode forms, so that two names give the same result if any file system treats them as one. */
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
