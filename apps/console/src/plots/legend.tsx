import { stroke, wash, type Look } from './series.js';

/** A label and its look. A `false` entry is left out. */
export type LegendEntry = [label: string, look: Look] | false;

const SYMBOLS = {
  dot: 'M8 6a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  triangle: 'M11 1l5 9H6z',
  diamond: 'M11 0l4 6-4 6-4-6z',
  cross: 'M9.5 1h3v3.5H16v3h-3.5V11h-3V7.5H6v-3h3.5z',
  bar: 'M5 1h12v10H5z',
};

function Swatch({ look }: { look: Look }) {
  const { shape, color } = look;
  if (shape === 'line') return <path d="M0 6h22" {...stroke(look)} />;
  if (shape === 'band') return <path d="M0 0h22v12H0z" {...wash(look)} />;
  if (shape === 'outline') return <path d={SYMBOLS.bar} fill="none" {...stroke(look)} />;
  if (shape === 'ring') return <path d={SYMBOLS.dot} fill="none" {...stroke(look)} />;
  return <path d={SYMBOLS[shape]} fill={color} />;
}

export function Legend({ entries }: { entries: LegendEntry[] }) {
  return (
    <figcaption className="legend">
      {entries
        .filter((entry) => entry !== false)
        .map(([label, look]) => (
          <span key={label}>
            <svg width={22} height={12} aria-hidden>
              <Swatch look={look} />
            </svg>
            {label}
          </span>
        ))}
    </figcaption>
  );
}
