import { setFlagsFromString } from 'node:v8';

/** Tunes V8's heap for work in chunks. The flags hold for the whole process, so only Chunkwise's own programs set them. */
export function tuneHeap(): void {
  // Every item of the first chunk survives a young-generation collection. V8 would conclude that all later items should
  // be allocated in the old generation, where they and their strings would pile up until a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // With memory to spare, V8 lets garbage grow to several times what is alive, so a long run would peak above a short one.
  // Buffers count towards this limit, so a much lower one makes an export start a full collection every few chunks.
  setFlagsFromString('--heap-growing-percent=70');
}
