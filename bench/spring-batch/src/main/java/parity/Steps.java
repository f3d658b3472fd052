package parity;

import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.batch.core.ExitStatus;
import org.springframework.batch.core.listener.StepExecutionListener;
import org.springframework.batch.core.listener.StepListener;
import org.springframework.batch.core.scope.context.StepSynchronizationManager;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.StepExecution;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.core.step.builder.StepBuilderHelper;
import org.springframework.batch.infrastructure.item.Chunk;
import org.springframework.batch.infrastructure.item.ExecutionContext;
import org.springframework.batch.infrastructure.item.ItemStreamReader;
import org.springframework.batch.infrastructure.repeat.RepeatStatus;
import tools.jackson.databind.JsonNode;

/** Builds one step of a scenario: a chunk step where it has "items", otherwise a tasklet. */
class Steps {
  private final World world;
  private final JsonNode spec;
  private final String name;

  Steps(World world, JsonNode spec) {
    this.world = world;
    this.spec = spec;
    this.name = spec.get("name").asString();
  }

  Step build() {
    if (!spec.has("items")) return tasklet();
    if (!spec.has("partitions")) return chunks();
    return new StepBuilder(name, world.repository).partitioner(name, size -> partitions()).step(chunks()).build();
  }

  private Map<String, ExecutionContext> partitions() {
    var partitions = new LinkedHashMap<String, ExecutionContext>();
    for (int index = 0; index < spec.get("partitions").asInt(); index++) {
      partitions.put(Integer.toString(index), new ExecutionContext(Map.of("first", index * 10)));
    }
    return partitions;
  }

  private Step tasklet() {
    var builder =
        new StepBuilder(name, world.repository)
            .tasklet((contribution, context) -> round(contribution.getStepExecution()), world.transactions);
    configure(builder);
    for (var listener : spec.path("listeners")) builder.listener((StepExecutionListener) new Recorder(world, listener));
    return builder.build();
  }

  private RepeatStatus round(StepExecution step) throws InterruptedException {
    int round = step.getExecutionContext().getInt("round", 0) + 1;
    var jobContext = step.getJobExecution().getExecutionContext();
    world.write(name, spec.has("recall") ? jobContext.getInt("remembered", -1) : round);
    Faults.strike(world, spec, "round", round);
    if (spec.has("remember")) jobContext.putInt("remembered", spec.get("remember").asInt());
    stopAt(round);
    step.getExecutionContext().putInt("round", round);
    return RepeatStatus.continueIf(round < spec.path("rounds").asInt(1));
  }

  private Step chunks() {
    var builder =
        new StepBuilder(name, world.repository)
            .<Item, Item>chunk(spec.path("chunkSize").asInt(3))
            .transactionManager(world.transactions)
            .reader(new Reader())
            .processor(this::process)
            .writer(this::write);
    var skip = spec.path("skip");
    var retry = spec.path("retry");
    if (spec.has("skip") || spec.has("retry")) builder.faultTolerant();
    if (spec.has("skip")) builder.skip(Faults.classes(skip.get("on"))).skipLimit(skip.get("limit").asInt());
    if (spec.has("retry")) builder.retry(Faults.classes(retry.get("on"))).retryLimit(retry.get("limit").asInt());
    if (spec.path("processOnce").asBoolean(false)) builder.processorNonTransactional();
    configure(builder);
    for (var listener : spec.path("listeners")) builder.listener((StepListener) new Recorder(world, listener));
    return builder.build();
  }

  private Item process(Item item) throws InterruptedException {
    world.processed.add(item.id);
    Faults.strike(world, spec, "process", item.id);
    stopAt(item.id);
    if (spec.path("filter").valueStream().anyMatch(id -> id.asInt() == item.id)) return null;
    var result = spec.path("changeInPlace").asBoolean(false) ? item : new Item(item.id);
    result.amount += 10;
    return result;
  }

  /** Inserts before it throws, so that only a rollback can remove the rows. */
  private void write(Chunk<? extends Item> items) {
    for (var item : items) {
      world.write(current().getStepName(), item.amount);
      Faults.strike(world, spec, "write", item.id);
    }
  }

  private void stopAt(int position) throws InterruptedException {
    if (world.action == 1 && spec.path("stopAt").asInt(-1) == position) world.stop(current().getJobExecution());
  }

  private void configure(StepBuilderHelper<?> builder) {
    if (spec.has("startLimit")) builder.startLimit(spec.get("startLimit").asInt());
    if (spec.has("allowStartIfComplete")) builder.allowStartIfComplete(true);
    if (!spec.has("exitCodes")) return;
    builder.listener(
        new StepExecutionListener() {
          @Override
          public ExitStatus afterStep(StepExecution step) {
            return new ExitStatus(Jobs.nth(spec.get("exitCodes"), world.count("exit " + name)));
          }
        });
  }

  private static StepExecution current() {
    return StepSynchronizationManager.getContext().getStepExecution();
  }

  /** Like a file's reader, it has moved past a record by the time it finds the record bad. */
  private class Reader implements ItemStreamReader<Item> {
    private int first;
    private int position;

    @Override
    public void open(ExecutionContext context) {
      first = context.getInt("first", 0);
      position = context.getInt("position", 0);
    }

    @Override
    public Item read() {
      if (position == spec.get("items").asInt()) return null;
      var item = new Item(first + ++position);
      Faults.strike(world, spec, "read", item.id);
      return item;
    }

    @Override
    public void update(ExecutionContext context) {
      context.putInt("position", position);
    }

    @Override
    public void close() {
      Faults.strike(world, spec, "close", 1);
    }
  }
}
