import { setFlagsFromString } from 'node:v8';

/**
 * Every item of a first chunk outlives a young collection, from which V8 concludes that all items should be born old.
 * There they and their strings pile up until a full collection, which costs an import time and a third more memory.
 * The flag holds for the whole process, so only Chunkwise's own programs set it, and never the library.
 */
export function keepItemsYoung(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}
