import { duration, percent } from './format.js';

interface Props {
  readonly label: string;
  /** Null where it is not known. */
  readonly share: number | null;
  readonly speed?: string;
  readonly secondsLeft?: number;
}

export function Progress({ label, share, speed, secondsLeft }: Props) {
  const seconds = Math.max(1, Math.ceil(secondsLeft ?? 0));
  return (
    <div class="progress">
      <p>
        <strong>{share === null ? 'Working' : percent(share)}</strong>
        {speed && <span>{speed}</span>}
        {secondsLeft !== undefined && (
          <span>about {seconds < 60 ? `${seconds} s` : duration(seconds * 1000)} left</span>
        )}
      </p>
      {share === null ? <progress key="unknown" aria-label={label} /> : <progress aria-label={label} value={share} />}
    </div>
  );
}
