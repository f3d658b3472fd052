package speed;

import javax.sql.DataSource;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcBatchItemWriterBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcCursorItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.FlatFileParseException;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemWriterBuilder;
import org.springframework.batch.infrastructure.item.file.transform.DelimitedLineTokenizer;
import org.springframework.batch.infrastructure.item.validator.ValidationException;
import org.springframework.core.io.FileSystemResource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.transaction.PlatformTransactionManager;

/** The two steps that are timed. Both can be restarted, as Chunkwise's can. */
record Steps(DataSource database, PlatformTransactionManager transactions, JobRepository repository) {

  Step load(int chunkSize, String path, String instanceId) {
    var reader =
        new FlatFileItemReaderBuilder<Employee>()
            .name("employees")
            .resource(new FileSystemResource(path))
            .linesToSkip(1)
            .lineTokenizer(new DelimitedLineTokenizer())
            .fieldSetMapper(cells -> Employee.of(instanceId, cells))
            .build();
    var writer =
        new JdbcBatchItemWriterBuilder<Employee>()
            .dataSource(database)
            .sql("INSERT INTO employee (" + Employee.COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?)")
            .itemPreparedStatementSetter(Employee::bind)
            .assertUpdates(false)
            .build();
    return new StepBuilder("load", repository)
        .<Employee, Employee>chunk(chunkSize)
        .transactionManager(transactions)
        .reader(reader)
        .processor(Employee::validatedWithTenure)
        .writer(writer)
        .faultTolerant()
        .processorNonTransactional()
        .skip(FlatFileParseException.class, ValidationException.class, DataIntegrityViolationException.class)
        .skipLimit(Integer.MAX_VALUE)
        .build();
  }

  Step export(int chunkSize, String path) {
    var reader =
        new JdbcCursorItemReaderBuilder<Employee>()
            .name("employees")
            .dataSource(database)
            .sql("SELECT " + Employee.COLUMNS + " FROM employee ORDER BY \"instanceId\", id")
            // The driver streams only inside a transaction.
            .connectionAutoCommit(false)
            .fetchSize(chunkSize)
            .verifyCursorPosition(false)
            .rowMapper((row, number) -> Employee.of(row))
            .build();
    var writer =
        new FlatFileItemWriterBuilder<Employee>()
            .name("csv")
            .resource(new FileSystemResource(path))
            .headerCallback(out -> out.write(Employee.HEADER))
            .lineAggregator(Employee::toCsv)
            .forceSync(true)
            .build();
    return new StepBuilder("export", repository)
        .<Employee, Employee>chunk(chunkSize)
        .transactionManager(transactions)
        .reader(reader)
        .writer(writer)
        .build();
  }
}
