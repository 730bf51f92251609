/** How a file is to be read: the import routes' query, with `map` and `unit` as lists of FIELD:VALUE. */
export type Options = Record<string, string | string[] | undefined>;

const BY_FIELD = ['map', 'unit'];

/** Sets an option. For `map` and `unit`, only the entry for the same field is replaced. */
export function withOption(options: Options, option: string, value: string): Options {
  if (!BY_FIELD.includes(option)) return { ...options, [option]: value || undefined };
  const field = value.slice(0, value.indexOf(':') + 1);
  const others = [options[option] ?? []].flat().filter((each) => !each.startsWith(field));
  return { ...options, [option]: [...others, value] };
}

/** Maps a column to `field`, or to nothing. The column's previous field is unmapped and loses its unit. */
export function withColumn(
  options: Options,
  column: { number: number; field: string | null },
  field: string,
): Options {
  const moved = [column.field, field].filter(Boolean);
  const unit = [options.unit ?? []].flat().filter((each) => !moved.includes(each.split(':')[0]!));
  const freed = column.field
    ? withOption({ ...options, unit }, 'map', `${column.field}:`)
    : { ...options, unit };
  return field ? withOption(freed, 'map', `${field}:${column.number}`) : freed;
}
