package speed;

import static speed.Employee.cell;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Locale;
import java.util.UUID;
import org.springframework.batch.infrastructure.item.file.transform.FieldSet;
import org.springframework.batch.infrastructure.item.validator.ValidationException;

/** A row of the typed table. Like an employee, it is mapped, validated and bound by plain code. */
record Order(
    long id,
    UUID reference,
    int customerId,
    OffsetDateTime placedAt,
    LocalDate dueOn,
    BigDecimal total,
    double weight,
    boolean isPaid,
    String status,
    String address,
    String note,
    String details) {

  static final String COLUMNS =
      "id,reference,customer_id,placed_at,due_on,total,weight,is_paid,status,address,note,details";

  static Order of(FieldSet cells) {
    var note = cells.readString(10);
    return new Order(
        Long.parseLong(cells.readString(0)),
        UUID.fromString(cells.readString(1)),
        Integer.parseInt(cells.readString(2)),
        OffsetDateTime.parse(cells.readString(3)),
        LocalDate.parse(cells.readString(4)),
        new BigDecimal(cells.readString(5)),
        Double.parseDouble(cells.readString(6)),
        Boolean.parseBoolean(cells.readString(7)),
        cells.readString(8),
        cells.readString(9),
        note.isEmpty() ? null : note,
        cells.readString(11));
  }

  static Order of(ResultSet row) throws SQLException {
    return new Order(
        row.getLong(1),
        row.getObject(2, UUID.class),
        row.getInt(3),
        row.getObject(4, OffsetDateTime.class),
        row.getObject(5, LocalDate.class),
        row.getBigDecimal(6),
        row.getDouble(7),
        row.getBoolean(8),
        row.getString(9),
        row.getString(10),
        row.getString(11),
        row.getString(12));
  }

  /** The rules of the row class in orders-server.js. */
  Order validated() {
    if (id < 1 || customerId < 1 || weight < 0) throw new ValidationException("A number is out of range.");
    if (status.isEmpty() || status.length() > 20 || address.isEmpty()) {
      throw new ValidationException("A text is empty or too long.");
    }
    return this;
  }

  Order withStatusInCapitals() {
    var capitals = status.toUpperCase(Locale.ROOT);
    return new Order(
        id, reference, customerId, placedAt, dueOn, total, weight, isPaid, capitals, address, note, details);
  }

  void bind(PreparedStatement statement) throws SQLException {
    statement.setLong(1, id);
    statement.setObject(2, reference);
    statement.setInt(3, customerId);
    statement.setObject(4, placedAt);
    statement.setObject(5, dueOn);
    statement.setBigDecimal(6, total);
    statement.setDouble(7, weight);
    statement.setBoolean(8, isPaid);
    statement.setString(9, status);
    statement.setString(10, address);
    statement.setString(11, note);
    statement.setObject(12, details, Types.OTHER);
  }

  String toCsv() {
    return id + "," + reference + ',' + customerId + ',' + placedAt.toInstant() + ',' + dueOn + ','
        + total.toPlainString() + ',' + weight + ',' + isPaid + ',' + cell(status) + ',' + cell(address) + ','
        + (note == null ? "" : cell(note)) + ',' + cell(details);
  }
}
