/** Delivers one chunk through a new writer. A record is an item, or an array of the items made from it. */
export async function deliver(writer, run, records, firstRecord = 0) {
  const entries = records.flatMap((record, index) =>
    [record].flat().map((item, part) => ({ item, position: { record: firstRecord + index, part } })),
  );
  await writer.open(undefined, run);
  const refusals = await writer.deliver(
    entries.map(({ item }) => item),
    { transaction: run.transaction, position: (index) => entries[index].position },
  );
  return refusals.map(({ index, error }) => `${index} ${error.name}: ${error.message}`);
}
