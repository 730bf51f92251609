import { Fragment, type ReactNode } from 'react';

/** Labelled values. A value that is undefined or false is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }) {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined && value !== false)
        .map(([label, value]) => (
          <Fragment key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

/** A row of a page's headline figures. */
export function Figures({ children }: { children: ReactNode }) {
  return <dl className="figures">{children}</dl>;
}

export function Figure({
  label,
  value,
  children,
}: {
  label: string;
  value: ReactNode;
  children?: ReactNode;
}) {
  return (
    <div className="panel">
      <dt>{label}</dt>
      <dd className="value">{value}</dd>
      {children && <dd className="muted">{children}</dd>}
    </div>
  );
}

/** What an action will do, a sentence at a time. A `false` entry is left out. */
export function Consequences({ sentences }: { sentences: (string | false)[] }) {
  return <ul className="consequences">{sentences.map((text) => text && <li key={text}>{text}</li>)}</ul>;
}

export function Notes({ notes = [] }: { notes?: string[] }) {
  if (notes.length === 0) return null;
  return (
    <ul className="notes">
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}
