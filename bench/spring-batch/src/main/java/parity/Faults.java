package parity;

import java.util.Map;
import tools.jackson.databind.JsonNode;

/** The errors that scenarios name, and when a step throws them. */
class Faults {
  static class Bad extends RuntimeException {}

  static class Worse extends Bad {}

  static class Flaky extends RuntimeException {}

  static class Other extends RuntimeException {}

  private static final Map<String, Class<? extends Throwable>> CLASSES =
      Map.of("Any", Exception.class, "Bad", Bad.class, "Worse", Worse.class, "Flaky", Flaky.class);

  @SuppressWarnings("unchecked")
  static Class<? extends Throwable>[] classes(JsonNode names) {
    return Jobs.texts(names).stream().map(CLASSES::get).toArray(Class[]::new);
  }

  /** A fault such as {"write": 3, "error": "Flaky"} always strikes, unless "times" or "action" narrows it. */
  static void strike(World world, JsonNode step, String phase, int item) {
    for (var fault : step.path("faults")) {
      if (fault.path(phase).asInt(-1) != item || fault.path("action").asInt(world.action) != world.action) continue;
      if (world.count(step.get("name") + " " + fault) > fault.path("times").asInt(Integer.MAX_VALUE)) continue;
      throw switch (fault.path("error").asString("Bad")) {
        case "Bad" -> new Bad();
        case "Worse" -> new Worse();
        case "Flaky" -> new Flaky();
        case "Other" -> new Other();
        case "CausedByBad" -> new RuntimeException(new Bad());
        case "Bug" -> new NullPointerException();
        default -> new IllegalArgumentException("Unknown error in " + fault);
      };
    }
  }
}
