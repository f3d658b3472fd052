import type { Execution } from '../../repository/execution-types.js';

const MAX_QUOTED_LENGTH = 500;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** One line that says how an execution ended, and why. */
export function describeEnding(execution: Execution): string {
  const { id, jobName, status, exitDescription, totals, uploads, launchedBy, corrects, undoes } = execution;
  const [firstUpload] = uploads;
  const moreUploads = uploads.length > 1 ? ` and ${uploads.length - 1} more` : '';
  const facts = [
    ...(corrects ? [`a correction of ${corrects}`] : []),
    ...(undoes ? [`an undo of ${undoes}`] : []),
    ...(firstUpload ? [quote(firstUpload.name) + moreUploads] : []),
    `${totals.written.toLocaleString('en-US')} written`,
    `${totals.rejected.toLocaleString('en-US')} rejected`,
    ...(launchedBy === null ? [] : [`launched by ${quote(launchedBy)}`]),
    `execution ${id}`,
  ];
  const reason = exitDescription && `: ${quote(exitDescription)}`;
  return `${jobName} ${status}${reason} (${facts.join(', ')})`;
}

/** One line that says why a schedule launched nothing. */
export function describeRefusedTick(scheduleName: string, jobName: string, problem: string): string {
  return `The schedule ${scheduleName} did not launch ${jobName}: ${quote(problem)}`;
}

/** Shortens a user's text, and keeps a chat server from reading it as a mention or as a link with a label. */
function quote(text: string): string {
  const oneLine = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const characters = [...oneLine];
  const shortened =
    characters.length > MAX_QUOTED_LENGTH ? `${characters.slice(0, MAX_QUOTED_LENGTH).join('')}…` : oneLine;
  return shortened
    .replace(/[&<>]/g, (character) => ENTITIES[character]!)
    .replace(/(?<!\w)@(?=\w)|\](?=\()/g, '$&\u200b');
}
