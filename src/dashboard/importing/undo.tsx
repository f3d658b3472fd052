import { useState } from 'preact/hooks';
import type { Execution, FollowUps } from '../api/types.js';
import { links } from '../route.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { useFollowUp } from './follow-up.js';

export function UndoButton({ id }: { id: string }) {
  const [isOpen, setOpen] = useState(false);
  const followUp = useFollowUp(id);
  return (
    <>
      <button onClick={() => setOpen(true)}>Undo</button>
      {isOpen && (
        <FormDialog
          title="Undo this launch?"
          verb="Undo"
          isDestructive
          action={() => followUp('undo')}
          onClose={() => setOpen(false)}
        >
          <p>This takes back what the launch and its corrections wrote. A row that has changed since is left alone.</p>
        </FormDialog>
      )}
    </>
  );
}

/** Links a launch, its corrections and its undo with each other. */
export function Relatives({ execution, followUps }: { execution: Execution; followUps?: FollowUps }) {
  const { corrects, undoes } = execution;
  const link = (id: string, text: string) => <a href={links.execution(id)}>{text}</a>;
  if (undoes) {
    return <Notice tone="info">This takes back what {link(undoes, 'the launch')} wrote.</Notice>;
  }
  if (followUps?.undo) {
    return <Notice tone="warn">There is {link(followUps.undo, 'an undo')} of this launch.</Notice>;
  }
  if (corrects) {
    return <Notice tone="info">These corrections join {link(corrects, 'the launch')}.</Notice>;
  }
  const latest = followUps?.corrections.at(-1);
  return latest ? (
    <Notice tone="info">The items include the corrections. The totals do not: see {link(latest, 'the latest')}.</Notice>
  ) : null;
}
