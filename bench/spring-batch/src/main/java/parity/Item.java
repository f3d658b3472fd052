package parity;

/** Item 3 starts with the amount 300, and the processor adds 10 in place: 320 means it was processed twice. */
class Item {
  final int id;
  int amount;

  Item(int id) {
    this.id = id;
    this.amount = id * 100;
  }

  @Override
  public String toString() {
    return Integer.toString(id);
  }
}
