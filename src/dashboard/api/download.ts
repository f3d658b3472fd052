import { request } from './request.js';

declare global {
  interface Window {
    showSaveFilePicker?: (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;
  }
}

export interface Download {
  readonly address: string;
  readonly name: string;
  /** In bytes. An estimate will do. */
  readonly size: number;
  readonly accept?: string;
}

const LARGE_BYTES = 32 * 1024 ** 2;

/**
 * Downloads a file with a request header, which a link cannot send. A large file is streamed straight to disk where the
 * browser can do that.
 */
export async function download({ address, name, size, accept = '*/*' }: Download): Promise<void> {
  if (size < LARGE_BYTES || !window.showSaveFilePicker) {
    const response = await request(address, { accept });
    const href = URL.createObjectURL(await response.blob());
    const link = document.createElement('a');
    link.href = href;
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return;
  }
  const file = await window.showSaveFilePicker({ suggestedName: name }).catch((error: Error) => {
    if (error.name !== 'AbortError') {
      throw error;
    }
  });
  if (!file) {
    return;
  }
  const response = await request(address, { accept });
  await response.body!.pipeTo(await file.createWritable());
}
