package parity;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.batch.core.configuration.support.MapJobRegistry;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.launch.support.TaskExecutorJobOperator;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.repository.support.JdbcJobRepositoryFactoryBean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.support.JdbcTransactionManager;

/** One scenario's surroundings: an H2 database that holds both the job repository and the rows that are written. */
class World implements AutoCloseable {
  private final EmbeddedDatabase database =
      new EmbeddedDatabaseBuilder()
          .generateUniqueName(true)
          .setType(EmbeddedDatabaseType.H2)
          .addScript("org/springframework/batch/core/schema-h2.sql")
          .build();
  private final JdbcTemplate jdbc = new JdbcTemplate(database);
  private final Map<String, Integer> calls = new ConcurrentHashMap<>();

  final JdbcTransactionManager transactions = new JdbcTransactionManager(database);
  final MapJobRegistry registry = new MapJobRegistry();
  final TaskExecutorJobOperator operator = new TaskExecutorJobOperator();
  final JobRepository repository;
  final List<String> events = new CopyOnWriteArrayList<>();
  final List<Integer> processed = new CopyOnWriteArrayList<>();
  /** Which of the scenario's actions is running, from 1. */
  volatile int action;

  World() throws Exception {
    var factory = new JdbcJobRepositoryFactoryBean();
    factory.setDataSource(database);
    factory.setTransactionManager(transactions);
    factory.afterPropertiesSet();
    repository = factory.getObject();
    operator.setJobRepository(repository);
    operator.setJobRegistry(registry);
    operator.afterPropertiesSet();
    jdbc.execute("CREATE TABLE written (id INT AUTO_INCREMENT PRIMARY KEY, step VARCHAR(50), amount INT)");
  }

  /** How often this key has been counted, this time included. */
  int count(Object key) {
    return calls.merge(key.toString(), 1, Integer::sum);
  }

  void write(String step, int amount) {
    jdbc.update("INSERT INTO written (step, amount) VALUES (?, ?)", step, amount);
  }

  Map<String, List<Integer>> written() {
    var rows = new TreeMap<String, List<Integer>>();
    jdbc.query(
        "SELECT step, amount FROM written ORDER BY id",
        row -> {
          rows.computeIfAbsent(row.getString(1), step -> new ArrayList<>()).add(row.getInt(2));
        });
    return rows;
  }

  /** Asks for a stop as an operator would: from another thread, outside the step's transaction. */
  void stop(JobExecution execution) throws InterruptedException {
    var thread =
        new Thread(
            () -> {
              try {
                operator.stop(repository.getJobExecution(execution.getId()));
              } catch (Exception error) {
                events.add("stop failed: " + error);
              }
            });
    thread.start();
    thread.join();
  }

  @Override
  public void close() {
    database.shutdown();
  }
}
