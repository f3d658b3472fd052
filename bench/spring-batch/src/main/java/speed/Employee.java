package speed;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import org.springframework.batch.infrastructure.item.file.transform.FieldSet;
import org.springframework.batch.infrastructure.item.validator.ValidationException;

/** Mapped, validated and bound by plain code, which is faster than bean wrappers and Bean Validation. */
record Employee(
    String instanceId,
    String id,
    String name,
    String city,
    String designation,
    int joiningYear,
    Integer terminationYear,
    Integer tenure) {

  static final String COLUMNS = "\"instanceId\", id, name, city, designation, \"joiningYear\", \"terminationYear\", tenure";
  static final String HEADER = COLUMNS.replaceAll("[\" ]", "");

  static Employee of(String instanceId, FieldSet cells) {
    var left = cells.readString(5);
    return new Employee(
        instanceId,
        cells.readString(0),
        cells.readString(1),
        cells.readString(2),
        cells.readString(3),
        Integer.parseInt(cells.readString(4)),
        left.isEmpty() ? null : Integer.valueOf(left),
        null);
  }

  static Employee of(ResultSet row) throws SQLException {
    return new Employee(
        row.getString(1),
        row.getString(2),
        row.getString(3),
        row.getString(4),
        row.getString(5),
        row.getInt(6),
        row.getObject(7, Integer.class),
        row.getObject(8, Integer.class));
  }

  /** The rules of import-employees. */
  Employee validatedWithTenure() {
    if (id.isEmpty() || id.length() > 255 || name.isEmpty() || city.isEmpty() || designation.isEmpty()) {
      throw new ValidationException("A text is empty or too long.");
    }
    if (joiningYear < 1900 || joiningYear > 2200) throw new ValidationException("joiningYear is out of range.");
    if (terminationYear == null) return this;
    if (terminationYear < joiningYear || terminationYear > 2200) {
      throw new ValidationException("terminationYear is out of range.");
    }
    return new Employee(
        instanceId, id, name, city, designation, joiningYear, terminationYear, terminationYear - joiningYear);
  }

  void bind(PreparedStatement statement) throws SQLException {
    statement.setString(1, instanceId);
    statement.setString(2, id);
    statement.setString(3, name);
    statement.setString(4, city);
    statement.setString(5, designation);
    statement.setInt(6, joiningYear);
    statement.setObject(7, terminationYear, Types.INTEGER);
    statement.setObject(8, tenure, Types.INTEGER);
  }

  String toCsv() {
    return cell(instanceId) + ',' + cell(id) + ',' + cell(name) + ',' + cell(city) + ',' + cell(designation) + ','
        + joiningYear + ',' + (terminationYear == null ? "" : terminationYear) + ',' + (tenure == null ? "" : tenure);
  }

  static String cell(String text) {
    for (int index = 0; index < text.length(); index++) {
      char each = text.charAt(index);
      if (each == ',' || each == '"' || each == '\n' || each == '\r') return '"' + text.replace("\"", "\"\"") + '"';
    }
    return text;
  }
}
