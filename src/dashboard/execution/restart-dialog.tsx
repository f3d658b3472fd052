import { path, requestJson } from '../api/request.js';
import type { Execution, Job } from '../api/types.js';
import { ParameterFields, parametersOf } from '../launch/parameter-fields.js';
import { links } from '../route.js';
import { FormDialog } from '../ui/dialog.js';
import { toText } from '../ui/format.js';
import { Notice } from '../ui/notice.js';

interface Props {
  readonly execution: Execution;
  readonly job: Job;
  readonly onClose: () => void;
}

export function RestartDialog({ execution: { id, parameters }, job, onClose }: Props) {
  const dropped = Object.keys(parameters).filter(
    (name) => parameters[name] !== null && !Object.hasOwn(job.parameters.properties, name),
  );
  const restart = async (form: HTMLFormElement) => {
    // The server gives up a parameter that the job no longer takes only when it is sent empty.
    const givenUp = Object.fromEntries(dropped.map((name) => [name, '']));
    const body = { parameters: { ...givenUp, ...parametersOf(form, parameters) } };
    const next = await requestJson<Execution>(path`executions/${id}/restart`, { method: 'POST', body });
    location.hash = links.execution(next.id);
  };
  return (
    <FormDialog title="Restart this execution" verb="Restart" action={restart} onClose={onClose}>
      <p>It goes on from its last checkpoint, with the same files. An emptied parameter keeps its value.</p>
      {dropped.length > 0 && (
        <Notice tone="warn">
          <p>The job has changed since the launch. If a parameter was renamed, enter its value under the new name.</p>
          {dropped.map((name) => (
            <label key={name} class="choice">
              <input type="checkbox" required />
              <span>
                Go on without {name}, which was <code>{toText(parameters[name])}</code>
              </span>
            </label>
          ))}
        </Notice>
      )}
      <ParameterFields schema={job.parameters} values={parameters} fixed={job.identifying} />
    </FormDialog>
  );
}
