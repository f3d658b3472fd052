package parity;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.batch.core.job.Job;
import org.springframework.batch.core.job.builder.FlowBuilder;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.flow.Flow;
import org.springframework.batch.core.job.flow.FlowExecutionStatus;
import org.springframework.batch.core.job.flow.JobExecutionDecider;
import org.springframework.batch.core.job.parameters.RunIdIncrementer;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import tools.jackson.databind.JsonNode;

/** Builds a scenario's job and flows with Spring Batch's own builders. */
class Jobs {
  private final World world;

  Jobs(World world) {
    this.world = world;
  }

  static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asString).toList();
  }

  /** The answer for this call of something that answers differently each time. The last answer stays. */
  static String nth(JsonNode answers, int call) {
    return answers.get(Math.min(call, answers.size()) - 1).asString();
  }

  Job job(String name, JsonNode spec) throws Exception {
    var builder = new JobBuilder(name, world.repository);
    if (!spec.path("restartable").asBoolean(true)) builder.preventRestart();
    if (spec.path("incrementer").asBoolean(false)) builder.incrementer(new RunIdIncrementer());
    for (var listener : spec.path("listeners")) builder.listener(new Recorder(world, listener));
    var nodes = spec.get("flow");
    Job job;
    if (nodes.valueStream().anyMatch(node -> List.of("on", "decide", "split", "flow").stream().anyMatch(node::has))) {
      job = builder.start(flow(name, nodes)).end().build();
    } else {
      var sequence = builder.start((Step) state(nodes.get(0)));
      for (int index = 1; index < nodes.size(); index++) sequence.next((Step) state(nodes.get(index)));
      job = sequence.build();
    }
    world.registry.register(job);
    return job;
  }

  /** A node without "on" is followed by the next one in the list. */
  private Flow flow(String name, JsonNode nodes) throws Exception {
    var states = new HashMap<String, Object>();
    for (var node : nodes) states.put(node.get("name").asString(), state(node));
    var flow = new FlowBuilder<Flow>(name);
    for (int index = 0; index < nodes.size(); index++) {
      var node = nodes.get(index);
      var state = states.get(node.get("name").asString());
      if (index == 0) start(flow, state);
      if (node.has("on")) {
        for (var rule : node.get("on").properties()) {
          lead(on(flow, state, rule.getKey()), rule.getValue().asString(), states);
        }
      } else if (index + 1 < nodes.size()) {
        var next = states.get(nodes.get(index + 1).get("name").asString());
        var from = state instanceof Step step ? flow.from(step) : flow.from((Flow) state);
        if (next instanceof Step step) from.next(step);
        else if (next instanceof Flow inner) from.next(inner);
        else from.next((JobExecutionDecider) next);
      }
    }
    return flow.build();
  }

  private static void start(FlowBuilder<Flow> flow, Object state) {
    if (state instanceof Step step) flow.start(step);
    else if (state instanceof Flow inner) flow.start(inner);
    else flow.start((JobExecutionDecider) state);
  }

  private static FlowBuilder.TransitionBuilder<Flow> on(FlowBuilder<Flow> flow, Object state, String pattern) {
    if (state instanceof Step step) return flow.from(step).on(pattern);
    if (state instanceof Flow inner) return flow.from(inner).on(pattern);
    return flow.from((JobExecutionDecider) state).on(pattern);
  }

  private static void lead(FlowBuilder.TransitionBuilder<Flow> transition, String target, Map<String, Object> states) {
    var words = target.split(" ", 2);
    var state = states.get(target);
    if (target.equals("@end")) transition.end();
    else if (words[0].equals("@end")) transition.end(words[1]);
    else if (target.equals("@fail")) transition.fail();
    else if (words[0].equals("@stop")) transition.stopAndRestart((Step) states.get(words[1]));
    else if (state instanceof Step step) transition.to(step);
    else if (state instanceof Flow inner) transition.to(inner);
    else transition.to((JobExecutionDecider) state);
  }

  private Object state(JsonNode node) throws Exception {
    var name = node.get("name").asString();
    if (node.has("decide")) {
      return (JobExecutionDecider)
          (job, step) -> new FlowExecutionStatus(nth(node.get("decide"), world.count("decide " + name)));
    }
    if (node.has("flow")) return flow(name, node.get("flow"));
    if (node.has("split")) {
      var branches = new Flow[node.get("split").size()];
      for (int index = 0; index < branches.length; index++) {
        branches[index] = flow(name + index, node.get("split").get(index));
      }
      return new FlowBuilder<Flow>(name).split(new SimpleAsyncTaskExecutor()).add(branches).build();
    }
    if (node.has("job")) {
      return new StepBuilder(name, world.repository).job(job(name, node.get("job"))).operator(world.operator).build();
    }
    return new Steps(world, node).build();
  }
}
