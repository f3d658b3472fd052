package parity;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.LogManager;
import org.springframework.batch.core.job.Job;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs every scenario in the folder's scenarios/ and writes what happened to its outcomes/, file for file. */
public class RecordOutcomes {
  public static void main(String[] args) throws Exception {
    // The scenarios fail on purpose, and Spring Batch logs each failure with its stack.
    LogManager.getLogManager().reset();
    var json = new JsonMapper();
    var folder = Path.of(args[0]);
    List<Path> files;
    try (var listing = Files.list(folder.resolve("scenarios"))) {
      files = listing.sorted().toList();
    }
    Files.createDirectories(folder.resolve("outcomes"));
    for (var file : files) {
      var outcomes = new LinkedHashMap<String, Object>();
      for (JsonNode scenario : json.readTree(file)) {
        try (var world = new World()) {
          outcomes.put(scenario.get("name").asString(), new Launches(world, scenario).run());
        }
      }
      Map<String, Object> fixture = new LinkedHashMap<>();
      fixture.put("springBatch", Job.class.getPackage().getImplementationVersion());
      fixture.put("outcomes", outcomes);
      json.writeValue(folder.resolve("outcomes").resolve(file.getFileName()), fixture);
      System.out.println(file.getFileName() + ": " + outcomes.size() + " scenarios");
    }
  }
}
