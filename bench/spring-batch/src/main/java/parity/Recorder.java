package parity;

import java.util.stream.Collectors;
import org.springframework.batch.core.ExitStatus;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.listener.*;
import org.springframework.batch.core.step.StepExecution;
import org.springframework.batch.infrastructure.item.Chunk;
import tools.jackson.databind.JsonNode;

/** A listener with every hook. It notes the calls of those that the scenario names, and throws from "throwIn". */
class Recorder
    implements JobExecutionListener,
        StepExecutionListener,
        ChunkListener<Item, Item>,
        ItemReadListener<Item>,
        ItemProcessListener<Item, Item>,
        ItemWriteListener<Item>,
        SkipListener<Item, Item> {
  private final World world;
  private final JsonNode spec;

  Recorder(World world, JsonNode spec) {
    this.world = world;
    this.spec = spec;
  }

  private void note(String hook, Object detail) {
    if (Jobs.texts(spec.path("hooks")).contains(hook)) {
      world.events.add((spec.path("name").asString("") + " " + hook + " " + detail).trim());
    }
    if (spec.path("throwIn").asString("").equals(hook)) throw new Faults.Other();
  }

  private static String ids(Chunk<? extends Item> items) {
    return items.getItems().stream().map(Item::toString).collect(Collectors.joining(","));
  }

  @Override
  public ExitStatus afterStep(StepExecution step) {
    note("afterStep", step.getExitStatus().getExitCode());
    return spec.has("exitCode") ? new ExitStatus(spec.get("exitCode").asString()) : null;
  }

  @Override
  public void beforeJob(JobExecution job) {
    note("beforeJob", "");
  }

  @Override
  public void afterJob(JobExecution job) {
    note("afterJob", job.getStatus());
  }

  @Override
  public void beforeStep(StepExecution step) {
    note("beforeStep", "");
  }

  @Override
  public void beforeChunk(Chunk<Item> items) {
    note("beforeChunk", "");
  }

  @Override
  public void afterChunk(Chunk<Item> items) {
    note("afterChunk", "");
  }

  @Override
  public void onChunkError(Exception error, Chunk<Item> items) {
    note("afterChunkError", "");
  }

  @Override
  public void beforeRead() {
    note("beforeRead", "");
  }

  @Override
  public void afterRead(Item item) {
    note("afterRead", item);
  }

  @Override
  public void onReadError(Exception error) {
    note("onReadError", "");
  }

  @Override
  public void beforeProcess(Item item) {
    note("beforeProcess", item);
  }

  @Override
  public void afterProcess(Item item, Item result) {
    note("afterProcess", result == null ? item + " filtered" : item);
  }

  @Override
  public void onProcessError(Item item, Exception error) {
    note("onProcessError", item);
  }

  @Override
  public void beforeWrite(Chunk<? extends Item> items) {
    note("beforeWrite", ids(items));
  }

  @Override
  public void afterWrite(Chunk<? extends Item> items) {
    note("afterWrite", ids(items));
  }

  @Override
  public void onWriteError(Exception error, Chunk<? extends Item> items) {
    note("onWriteError", ids(items));
  }

  @Override
  public void onSkipInRead(Throwable error) {
    note("onSkipInRead", "");
  }

  @Override
  public void onSkipInProcess(Item item, Throwable error) {
    note("onSkipInProcess", item);
  }

  @Override
  public void onSkipInWrite(Item item, Throwable error) {
    note("onSkipInWrite", item);
  }
}
