import type { ReactNode } from 'react';
import { words } from '../format.js';

// Every colour comes with a sign and a word, so that no state is shown by colour alone.
const SIGNS = { good: '✓', bad: '✕', warn: '!', busy: '▸', neutral: '' };

export type Tone = keyof typeof SIGNS;

const STATES: Record<Tone, string[]> = {
  good: ['within', 'verified', 'met', 'delivered', 'issued'],
  bad: [
    'outside',
    'ineffective',
    'stopped',
    'failed',
    'rejected',
    'mismatched',
    'timed-out',
    'critical',
    'not-met',
  ],
  warn: ['awaiting-approval', 'paused', 'rolled-back', 'warning', 'withheld', 'in-doubt', 'expired'],
  busy: ['due', 'running', 'pending', 'open'],
  neutral: [],
};

export function Tag({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="status" data-tone={tone}>
      {SIGNS[tone] && <span aria-hidden>{SIGNS[tone]}</span>}
      {children}
    </span>
  );
}

/** One of the API's states, which has the same look wherever it is shown. */
export function Status({ state }: { state: string }) {
  const tone = (Object.keys(STATES) as Tone[]).find((each) => STATES[each].includes(state));
  return <Tag tone={tone}>{words(state)}</Tag>;
}

export function Notice({
  tone = 'neutral',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}) {
  return (
    <div className="notice" data-tone={tone}>
      <div role={tone === 'bad' ? 'alert' : 'status'}>{children}</div>
      {action && <div className="row">{action}</div>}
    </div>
  );
}
