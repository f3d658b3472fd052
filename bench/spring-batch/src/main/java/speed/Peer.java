package speed;

import com.zaxxer.hikari.HikariDataSource;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.UUID;
import java.util.logging.LogManager;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.configuration.support.MapJobRegistry;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.parameters.JobParametersBuilder;
import org.springframework.batch.core.launch.support.TaskExecutorJobOperator;
import org.springframework.batch.core.repository.support.JdbcJobRepositoryFactoryBean;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.jdbc.support.JdbcTransactionManager;

/**
 * Stays up between runs, so that the JVM is warm. Each line of input is a job's name, a chunk size, a path and an
 * instance id, with tabs between them. Each is answered with the seconds that the job took.
 */
public class Peer {
  public static void main(String[] arguments) throws Exception {
    // A line of log for each skipped row would be charged to Spring Batch.
    LogManager.getLogManager().reset();
    try (var database = new HikariDataSource()) {
      database.setJdbcUrl(arguments[0]);
      database.addDataSourceProperty("reWriteBatchedInserts", "true");
      new ResourceDatabasePopulator(new ClassPathResource("org/springframework/batch/core/schema-postgresql.sql"))
          .execute(database);
      serve(database);
    }
  }

  private static void serve(HikariDataSource database) throws Exception {
    var transactions = new JdbcTransactionManager(database);
    var factory = new JdbcJobRepositoryFactoryBean();
    factory.setDataSource(database);
    factory.setTransactionManager(transactions);
    factory.afterPropertiesSet();
    var repository = factory.getObject();
    var operator = new TaskExecutorJobOperator();
    operator.setJobRepository(repository);
    operator.setJobRegistry(new MapJobRegistry());
    operator.afterPropertiesSet();

    var steps = new Steps(database, transactions, repository);
    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      var words = line.split("\t");
      int chunkSize = Integer.parseInt(words[1]);
      var step = steps.named(words[0], chunkSize, words[2], words[3]);
      var job = new JobBuilder(words[0], repository).start(step).build();
      var parameters = new JobParametersBuilder().addString("run", UUID.randomUUID().toString()).toJobParameters();
      long start = System.nanoTime();
      var execution = operator.start(job, parameters);
      double seconds = (System.nanoTime() - start) / 1e9;
      if (execution.getStatus() != BatchStatus.COMPLETED) {
        throw new IllegalStateException(execution.getExitStatus().getExitDescription());
      }
      System.out.println(seconds);
    }
  }
}
