import { setFlagsFromString } from 'node:v8';

/** Fits V8's heap to chunks. The flags hold for the whole process, so only Chunkwise's own programs set them. */
export function tuneHeap(): void {
  // Every item of a first chunk outlives a young collection, from which V8 would conclude that all items should be born
  // old. There they and their strings pile up until a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // With memory to spare, V8 lets garbage grow to several times what is alive, so a long run would peak above a short one.
  setFlagsFromString('--heap-growing-percent=30');
}
