/** The suggestions for an input with `list="zones"`. */
export function ZoneList() {
  return (
    <datalist id="zones">
      {['UTC', ...Intl.supportedValuesOf('timeZone')].map((zone, index) => (
        <option key={index} value={zone} />
      ))}
    </datalist>
  );
}
