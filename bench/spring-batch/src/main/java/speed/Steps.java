package speed;

import javax.sql.DataSource;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.builder.ChunkOrientedStepBuilder;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.infrastructure.item.ItemProcessor;
import org.springframework.batch.infrastructure.item.database.ItemPreparedStatementSetter;
import org.springframework.batch.infrastructure.item.database.builder.JdbcBatchItemWriterBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcCursorItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.FlatFileParseException;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemWriterBuilder;
import org.springframework.batch.infrastructure.item.file.mapping.FieldSetMapper;
import org.springframework.batch.infrastructure.item.file.transform.DelimitedLineTokenizer;
import org.springframework.batch.infrastructure.item.file.transform.LineAggregator;
import org.springframework.batch.infrastructure.item.validator.ValidationException;
import org.springframework.core.io.FileSystemResource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.transaction.PlatformTransactionManager;

/** The steps that are timed. All can be restarted, as Chunkwise's can. */
record Steps(DataSource database, PlatformTransactionManager transactions, JobRepository repository) {

  Step named(String name, int chunkSize, String path, String instanceId) {
    var insertEmployee = "INSERT INTO employee (" + Employee.COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
    var selectEmployees = "SELECT " + Employee.COLUMNS + " FROM employee ORDER BY \"instanceId\", id";
    var insertOrder = "INSERT INTO orders (" + Order.COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
    var selectOrders = "SELECT " + Order.COLUMNS + " FROM orders ORDER BY id";
    RowMapper<Employee> toEmployee = (row, number) -> Employee.of(row);
    RowMapper<Order> toOrder = (row, number) -> Order.of(row);
    return switch (name) {
      case "import" -> load(
          chunkSize, path, cells -> Employee.of(instanceId, cells), Employee::validatedWithTenure, insertEmployee, Employee::bind);
      case "import-orders" -> load(chunkSize, path, cells -> Order.of(cells), Order::validated, insertOrder, Order::bind);
      case "export" -> export(chunkSize, path, selectEmployees, toEmployee, Employee.HEADER, Employee::toCsv).build();
      case "export-orders" -> export(chunkSize, path, selectOrders, toOrder, Order.COLUMNS, Order::toCsv).build();
      case "process-orders" -> export(chunkSize, path, selectOrders, toOrder, Order.COLUMNS, Order::toCsv)
          .processor(Order::withStatusInCapitals)
          .build();
      default -> throw new IllegalArgumentException("There is no job named " + name);
    };
  }

  private <T> Step load(
      int chunkSize,
      String path,
      FieldSetMapper<T> mapper,
      ItemProcessor<T, T> processor,
      String insert,
      ItemPreparedStatementSetter<T> binder) {
    var reader =
        new FlatFileItemReaderBuilder<T>()
            .name("rows")
            .resource(new FileSystemResource(path))
            .linesToSkip(1)
            .lineTokenizer(new DelimitedLineTokenizer())
            .fieldSetMapper(mapper)
            .build();
    var writer =
        new JdbcBatchItemWriterBuilder<T>()
            .dataSource(database)
            .sql(insert)
            .itemPreparedStatementSetter(binder)
            .assertUpdates(false)
            .build();
    return new StepBuilder("load", repository)
        .<T, T>chunk(chunkSize)
        .transactionManager(transactions)
        .reader(reader)
        .processor(processor)
        .writer(writer)
        .faultTolerant()
        .processorNonTransactional()
        .skip(FlatFileParseException.class, ValidationException.class, DataIntegrityViolationException.class)
        .skipLimit(Integer.MAX_VALUE)
        .build();
  }

  private <T> ChunkOrientedStepBuilder<T, T> export(
      int chunkSize, String path, String select, RowMapper<T> mapper, String header, LineAggregator<T> toLine) {
    var reader =
        new JdbcCursorItemReaderBuilder<T>()
            .name("rows")
            .dataSource(database)
            .sql(select)
            // The driver streams only inside a transaction.
            .connectionAutoCommit(false)
            .fetchSize(chunkSize)
            .verifyCursorPosition(false)
            .rowMapper(mapper)
            .build();
    var writer =
        new FlatFileItemWriterBuilder<T>()
            .name("csv")
            .resource(new FileSystemResource(path))
            .headerCallback(out -> out.write(header))
            .lineAggregator(toLine)
            .forceSync(true)
            .build();
    return new StepBuilder("export", repository)
        .<T, T>chunk(chunkSize)
        .transactionManager(transactions)
        .reader(reader)
        .writer(writer);
  }
}
