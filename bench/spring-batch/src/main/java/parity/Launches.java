package parity;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.batch.core.job.Job;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.job.JobExecutionException;
import org.springframework.batch.core.job.parameters.JobParametersBuilder;
import org.springframework.batch.core.step.StepExecution;
import tools.jackson.databind.JsonNode;

/** Carries out a scenario's actions, and describes what each led to as the repository has stored it. */
class Launches {
  private final World world;
  private final JsonNode scenario;
  private final Job job;
  private final List<Long> instances = new ArrayList<>();
  private JobExecution last;

  Launches(World world, JsonNode scenario) throws Exception {
    this.world = world;
    this.scenario = scenario;
    this.job = new Jobs(world).job("scenario", scenario);
  }

  List<Object> run() {
    var actions = scenario.has("actions") ? Jobs.texts(scenario.get("actions")) : List.of("launch");
    var outcomes = new ArrayList<Object>();
    for (var action : actions) {
      world.action++;
      world.events.clear();
      world.processed.clear();
      try {
        last = world.repository.getJobExecution(act(action.split(" ")).getId());
        outcomes.add(describe(last));
      } catch (JobExecutionException refusal) {
        outcomes.add(Map.of("refused", true));
      }
    }
    return outcomes;
  }

  /** "launch KEY NOTE": the key identifies the instance, and the note does not. */
  private JobExecution act(String[] words) throws JobExecutionException {
    return switch (words[0]) {
      case "restart" -> world.operator.restart(last);
      case "abandon" -> world.operator.abandon(last);
      case "next" -> world.operator.startNextInstance(job);
      case "launch" ->
          world.operator.start(
              job,
              new JobParametersBuilder()
                  .addString("key", words.length > 1 ? words[1] : "a")
                  .addString("note", words.length > 2 ? words[2] : "none", false)
                  .toJobParameters());
      default -> throw new IllegalArgumentException("Unknown action " + words[0]);
    };
  }

  private Map<String, Object> describe(JobExecution execution) {
    if (!instances.contains(execution.getJobInstanceId())) instances.add(execution.getJobInstanceId());
    var order =
        scenario.path("parallel").asBoolean(false)
            ? Comparator.comparing(StepExecution::getStepName)
            : Comparator.comparing(StepExecution::getId);
    var outcome = new LinkedHashMap<String, Object>();
    outcome.put("instance", instances.indexOf(execution.getJobInstanceId()) + 1);
    outcome.put("status", execution.getStatus().name());
    outcome.put("exitCode", execution.getExitStatus().getExitCode());
    outcome.put("steps", execution.getStepExecutions().stream().sorted(order).map(Launches::describe).toList());
    outcome.put("written", world.written());
    if (scenario.path("countProcessing").asBoolean(false)) outcome.put("processed", List.copyOf(world.processed));
    if (!world.events.isEmpty()) outcome.put("events", List.copyOf(world.events));
    return outcome;
  }

  private static Map<String, Object> describe(StepExecution step) {
    var outcome = new LinkedHashMap<String, Object>();
    outcome.put("name", step.getStepName());
    outcome.put("status", step.getStatus().name());
    outcome.put("exitCode", step.getExitStatus().getExitCode());
    outcome.put("read", step.getReadCount());
    outcome.put("write", step.getWriteCount());
    outcome.put("filter", step.getFilterCount());
    outcome.put("readSkip", step.getReadSkipCount());
    outcome.put("processSkip", step.getProcessSkipCount());
    outcome.put("writeSkip", step.getWriteSkipCount());
    outcome.put("commit", step.getCommitCount());
    outcome.put("rollback", step.getRollbackCount());
    outcome.values().removeIf(Long.valueOf(0)::equals);
    return outcome;
  }
}
