/** SQL text with its values kept apart. Only the `sql` tag makes one, so no value can become text. */
class Sql {
  constructor(
    private readonly strings: readonly string[],
    private readonly values: readonly unknown[],
  ) {}

  /** The text with `$n` placeholders; the values are appended to `parameters`. */
  render(parameters: unknown[]): string {
    return this.strings.reduce((text, string, i) => {
      const value = this.values[i - 1];
      return text + (value instanceof Sql ? value.render(parameters) : `$${parameters.push(value)}`) + string;
    });
  }
}

export type { Sql };

export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(strings, values);
}

/** For names and types that come from the code. Never for input. */
export function trusted(text: string): Sql {
  return new Sql([text], []);
}

export function joined(parts: readonly Sql[], separator = ', '): Sql {
  return new Sql(['', ...parts.map((_, i) => (i < parts.length - 1 ? separator : ''))], parts);
}

/** `AND condition` when a filter is given, nothing otherwise. */
export function andIf(filter: unknown, condition: Sql): Sql {
  return filter == null ? sql`` : sql`AND ${condition}`;
}

const YEAR_10000_MS = Date.UTC(10_000, 0, 1);

/** Milliseconds since 1970, unbounded ones included, as Postgres reads a timestamptz. */
export function timestampText(atMs: number): string {
  if (atMs >= YEAR_10000_MS) return 'infinity';
  return atMs === -Infinity ? '-infinity' : new Date(atMs).toISOString();
}

export function timestamp(atMs: number): Sql {
  return sql`${timestampText(atMs)}::timestamptz`;
}

/** A timestamptz expression as milliseconds, which the driver reads far faster than a date. */
export function epochMs(expression: Sql): Sql {
  return sql`round(date_part('epoch', ${expression}) * 1000)`;
}
