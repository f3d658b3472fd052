/** The BullMQ back end that an address names. The address may hold a password, so no message repeats it. */
export function backEndOf(url: string): 'redis' | 'postgres' {
  if (!/^(rediss?|postgres(ql)?):\/\//.test(url)) {
    throw new TypeError("the queue's address must start with redis://, rediss:// or postgres://");
  }
  if (!URL.canParse(url)) {
    throw new TypeError("the queue's address is not a valid URL");
  }
  return url.startsWith('redis') ? 'redis' : 'postgres';
}
