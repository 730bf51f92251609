import { parseInput } from '#devices';
import iconv from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';
import { readRtFile, rtOptionsSchema } from './rt-file.js';

/** A 10k part whose beta rises with temperature, as real ones do. */
const ohmsAt = (tempC) =>
  Number(
    (10_000 * Math.exp((3380 + 1.5 * (tempC - 50)) * (1 / (tempC + 273.15) - 1 / 298.15))).toPrecision(5),
  );
const TEMPS_C = Array.from({ length: 34 }, (_, i) => -40 + 5 * i);
const POINTS = TEMPS_C.map((tempC) => ({ tempC, ohms: ohmsAt(tempC) }));

const scaled = (factor) => (tempC) => Number((ohmsAt(tempC) * factor).toPrecision(6));
const [C, F, K] = [(tempC) => tempC, (tempC) => tempC * 1.8 + 32, (tempC) => (tempC + 273.15).toFixed(2)];
const [ohms, kohms, low, high, ratio] = [1, 1e-3, 0.96e-3, 1.04e-3, 1e-4].map(scaled);
const ptc = (tempC) => Math.round(8480 + 55.5 * tempC + 0.16 * tempC ** 2);
const tolerance = (tempC) => (1 + Math.abs(tempC - 25) / 30).toFixed(2);
const alpha = (tempC) => (338_000 / (tempC + 273.15) ** 2).toFixed(2);

const rowsOf = (columns, tempsC = TEMPS_C) => tempsC.map((tempC) => columns.map((column) => column(tempC)));
const lines = (rows, separator) => rows.map((cells) => cells.join(separator)).join('\n');
const table = (top, columns, separator = ',', tempsC = TEMPS_C) =>
  `${top}\n${lines(rowsOf(columns, tempsC), separator)}`;

function sideBySide(top, columns, height, separator = ',') {
  const rows = rowsOf(columns);
  const folded = rows.slice(0, height).map((_, line) => rows.filter((_, i) => i % height === line).flat());
  return `${top}\n${lines(folded, separator)}`;
}

const eachLine = (line) => TEMPS_C.map(line).join('\n');
const thousands = (mark) => (tempC) => ohms(tempC).toLocaleString('en-US').replace(',', mark);
const across = (rows, separator, tempsC = TEMPS_C) =>
  lines(
    Object.entries(rows).map(([label, column]) => [label, ...tempsC.map(column)]),
    separator,
  );

const read = (file, options = {}) => readRtFile(Buffer.from(file), parseInput(rtOptionsSchema, options));

test.each(
  [
    ['with plain headings', table('Temperature,Resistance', [C, ohms])],
    ['with no headings', table('', [C, ohms])],
    ['resistance first and falling', table('', [kohms, C], '\t', TEMPS_C.toReversed())],
    ['with unnamed limits', table('', [C, high, kohms, low])],
    ['with the nominal value first', table('', [C, kohms, low, high], ' ')],
    [
      'with details and a row of units',
      table('P/N,X,,,\nR25,10,K +/-,1,%\n\nTemp,Min,Nom,Max,dT\n(degC),(k ohm),(k ohm),(k ohm),(degC)', [
        C,
        low,
        kohms,
        high,
        tolerance,
      ]),
    ],
    [
      'in aligned columns',
      table(
        '  R25   10  k ohm +/- 1%\n\n  TEMP.  R-low  R-center  R-high\n (deg.C) (k ohm) (k ohm) (k ohm)',
        [C, low, kohms, high],
        '    ',
      ),
    ],
    ['under a merged heading', table('Temp.,Resistance (kΩ),,\n,Rmax,Rst,Rmin', [C, high, kohms, low])],
    [
      'with ratios beside ohms',
      table('TOPER (°C),RT/R25,RT (Ω),ΔR/R (%),TCR (%/K),ΔT (K)', [
        C,
        ratio,
        ohms,
        tolerance,
        alpha,
        tolerance,
      ]),
    ],
    ['of ratios to a declared R25', table('R25 = 10 kΩ\nT (°C)\tRT/R25\tα (%/K)', [C, ratio, alpha], '\t')],
    ['of ratios to a stated R25', table('T,R/R25', [C, ratio]), { r25: '10000' }],
    ['with Fahrenheit beside Celsius', table('°F,°C,Ohms', [F, C, ohms])],
    ['with unnamed Fahrenheit beside Celsius', table('', [F, C, ohms])],
    ['in Fahrenheit', table('Temp (°F);R (kOhm)', [F, kohms], ';').replaceAll('.', ',')],
    ['in kelvins', table('T/K,R/Ω', [K, ohms])],
    [
      'in Windows-1252',
      iconv.encode(
        table(
          'T[°C];R nom[Ohm];R min[Ohm];R max[Ohm];R/R[±%]',
          [C, ohms, scaled(0.9), scaled(1.1), tolerance],
          ';',
        ),
        'win1252',
      ),
    ],
    [
      'with thousands commas',
      table('Temp C\tOhms', [C, (tempC) => ohms(tempC).toLocaleString('en-US')], '\t'),
    ],
    [
      'with units in its cells',
      table('', [
        (tempC) => `${tempC} °C`,
        (tempC) => (tempC < 90 ? `${kohms(tempC)}k` : `${ohms(tempC)} Ω`),
      ]),
    ],
    ['in blocks', sideBySide('T (°C),R (kΩ),T (°C),R (kΩ),T (°C),R (kΩ),T (°C),R (kΩ)', [C, kohms], 11)],
    ['in blocks under merged headings', sideBySide('Low,,Mid,,High,\n°C,kΩ,°C,kΩ,°C,kΩ', [C, kohms], 12)],
    ['in unnamed blocks with limits', sideBySide('', [C, low, kohms, high], 12, '  ')],
    ['in blocks with resistance first', sideBySide('Ohms,°F,°C,Ohms,°F,°C', [ohms, F, C], 17)],
    [
      'over two pages',
      `${table('T C,R ohm', [C, ohms], ',', TEMPS_C.slice(0, 9))}\nPage 2\n${table('T C,R ohm', [C, ohms], ',', TEMPS_C.slice(9))}`,
    ],
    [
      'of several parts',
      table('Temp (°C),502AT,103AT,203AT', [C, scaled(5e-4), kohms, scaled(2e-3)]),
      { map: 'resistance:103AT' },
    ],
    ['with each line in one cell', table('T   R', [C, ohms], '   ').replace(/.+/g, '"$&",')],
    [
      'on the second sheet',
      () => writeXlsxFile([{ data: [['Cover']] }, { data: rowsOf([C, ohms]) }]).toBuffer(),
    ],
    ['with Fahrenheit in its cells', table('', [(tempC) => `${F(tempC)} °F`, ohms], ' ')],
    ['with numbered rows', table(',0,1', [(tempC) => tempC / 5 + 8, C, ohms])],
    ['under numbers that are no row', table('R25,B\n10000,3435\nT,R', [C, ohms])],
    ['under a title as wide as it is', table('R/T No. 8016', [C, ratio, alpha], ' '), { r25: '10000' }],
    ['with limits of temperature', table('R (kΩ),T min,T typ,T max', [kohms, (t) => t - 1, C, (t) => t + 1])],
    [
      'of several parts, each under its R25',
      table('R25,5kΩ,10kΩ,20kΩ\nB,3650K,3380K,4050K\nT (°C),R (kΩ),R (kΩ),R (kΩ)', [
        C,
        scaled(5e-4),
        kohms,
        scaled(2e-3),
      ]),
      { map: 'resistance:3' },
    ],
    ['with a row twice', table('T,R', [C, ohms], ',', [...TEMPS_C, 125])],
    ['with spaces after its minus signs', table('T (°C) R (kΩ)', [C, kohms], ' ').replaceAll('-', '- ')],
    ['with spaces in its thousands', table('T (°C) RT/R25 RT (Ω)', [C, ratio, thousands(' ')], ' ')],
    ['with each cell on a line', table('Temperature (°C)\nResistance (Ω)', [C, ohms], '\n')],
    ['with one column after the other', `°C\n${eachLine(C)}\nkΩ\n${eachLine(kohms)}`],
    ['on one line', rowsOf([C, ohms]).flat().join(' ')],
    ['across the page', across({ 'T (°C)': C, Rmin: low, Rnom: kohms, Rmax: high }, ',')],
    [
      'across the page in bands',
      [TEMPS_C.slice(0, 16), TEMPS_C.slice(16, 32), TEMPS_C.slice(32)]
        .map((tempsC) => across({ 'Temp. °F': F, kΩ: kohms }, ' ', tempsC))
        .join('\n'),
    ],
    [
      'in C',
      `#include <stdint.h>\nconst point_t table[34] = {\n${eachLine((t) => `  { ${ohms(t)}f, ${t}.0F },`)}\n};`,
    ],
    ['in C, with no declaration', eachLine((tempC) => `{${tempC},${ohms(tempC)}},`)],
    ['in C, with its temperatures in comments', eachLine((tempC) => `  ${ohms(tempC)}, // ${tempC} C`)],
    ['as a list of pairs', JSON.stringify(rowsOf([C, ohms]))],
    ['as JSON Lines', POINTS.map((point) => JSON.stringify(point)).join('\n')],
    ['as a workbook', () => writeXlsxFile([['Temp', 'kΩ'], ...rowsOf([C, kohms])]).toBuffer()],
  ].map(([name, file, options = {}]) => [name, file, options]),
)('a table %s gives the clean points', async (_, file, options) => {
  const { points, rejected, preview } = await read(typeof file === 'function' ? await file() : file, options);
  expect([preview.questions, rejected]).toEqual([[], []]);
  expect(points.map(({ tempC, ohms }) => ({ tempC, ohms })).sort((a, b) => a.tempC - b.tempC)).toEqual(
    POINTS,
  );
});

test.each([
  ['map=resistance:2 or map=resistance:3', table('Temp,R_0,R_1,R_2', [C, low, kohms, high])],
  ['map=resistance:2 or map=resistance:3', table('', [C, scaled(0.5), ohms, scaled(2)])],
  ['map=resistance:2 or map=resistance:3', table('T,Rmin,Rmax', [C, low, high])],
  ['map=resistance:2 or map=resistance:3', table('T,Type,\n,103AT,203AT', [C, kohms, scaled(2e-3)])],
  ['reads as the resistance', table('Temp,ADC', [C, (tempC) => (4095 * ohms(tempC)) / (ohms(tempC) + 1e5)])],
  ['map=temperature:1 or map=temperature:3', table('T,R,T,R', [C, ohms, C, scaled(2)])],
  ['r25=10000', table('T,R/R25', [C, ratio])],
  ['r25=10000', table('', [C, ratio])],
  ['unit=temperature:F', table('', [F, ohms])],
  ['unit=temperature:K', table('', [K, ohms])],
])('what cannot be told is asked: %s', async (cure, file) => {
  expect(await read(file)).toMatchObject({
    points: [],
    preview: { questions: [{ message: expect.stringContaining(cure) }] },
  });
});

test('a unit that is assumed is noted, and a bad row is named and left out', async () => {
  const { points, rejected, preview } = await read(
    table('Temp C,R', [C, kohms]).replace('25,10\n', '25,1O\n'),
  );
  expect(points).toHaveLength(33);
  expect(rejected).toMatchObject([{ line: 15, column: 2, field: 'resistance' }]);
  expect(preview.notes).toEqual([expect.stringContaining('read as kohm')]);
});

test.each([
  ['upward', (tens) => [tens, 1]],
  ['away from zero', (tens, i) => (i < 3 ? [tens + 10, -1] : [tens, 1])],
])('a grid of tens and degrees may count %s', async (_, rowOf) => {
  const degrees = [...Array(10).keys()];
  const starts = [-30, -20, -10, 0, 10, 20].map(rowOf);
  const rows = starts.map(([tens, sign]) => [tens, ...degrees.map((degree) => ohms(tens + sign * degree))]);
  const { points } = await read(lines([['°C', ...degrees], ...rows], '\t'));
  const tempsC = new Set(starts.flatMap(([tens, sign]) => degrees.map((degree) => tens + sign * degree)));
  expect(points).toMatchObject(
    [...tempsC].sort((a, b) => a - b).map((tempC) => ({ tempC, ohms: ohms(tempC) })),
  );
});

test.each([
  ['27,581 ohms', ',', 'Ohms', TEMPS_C.slice(0, 28)],
  ['27.581 beside 975', '.', 'R', TEMPS_C],
])('the curve tells a thousands mark from a decimal one: %s', async (_, mark, heading, tempsC) => {
  const whole = (tempC) => Math.round(ohms(tempC));
  const columns = [C, (tempC) => whole(tempC).toLocaleString('en-US').replace(',', mark)];
  const { points, preview } = await read(table(`°C\t${heading}`, columns, '\t', tempsC));
  expect(points.map((point) => point.ohms)).toEqual(tempsC.map(whole));
  expect(preview.notes).toContainEqual(expect.stringContaining('decimal='));
});

test.each(['-40,n/a', 'low,207.86'])('a bad first row, %s, is not taken for the headings', async (row) => {
  const { points, rejected, preview } = await read(
    table(`T (°C),R (kΩ)\n${row}`, [C, kohms], ',', TEMPS_C.slice(1)),
  );
  expect([points, rejected, preview.notes]).toMatchObject([POINTS.slice(1), [{ line: 2 }], []]);
});

test('coarse rounding is no misprint', async () => {
  const hot = Array.from({ length: 56 }, (_, i) => 25 + 5 * i);
  const { points, rejected } = await read(table('°C,kΩ', [C, (tempC) => kohms(tempC).toFixed(2)], ',', hot));
  expect([points.length, rejected]).toEqual([56, []]);
});

test('a part of 1 kilohm with no unit and no row for 25 C is in ohms', async () => {
  const tempsC = TEMPS_C.filter((tempC) => tempC !== 25);
  const { points } = await read(table('', [C, scaled(0.098)], ',', tempsC));
  expect(points.map((point) => point.ohms)).toEqual(tempsC.map(scaled(0.098)));
});

test.each([
  ['1 megohm beside 100 kilohms', 0.01, 0.1, 1e6],
  ['2.2 megohms beside 47 kilohms', 0.0047, 0.22, 2.2e6],
  ['470 ohms beside 10 kilohms', 1, 0.047, 470],
  ['1 kilohm beside its own kilohms', 1e-4, 0.1, 1000],
])('parts with no unit share one: %s', async (_, other, own, r25) => {
  const { points } = await read(table('T,partA,partB', [C, scaled(other), scaled(own)]), {
    map: 'resistance:partB',
  });
  expect(points.find(({ tempC }) => tempC === 25).ohms).toBe(r25);
});

test.each([-40, 25, 125])('a misprint at %d C is named and left out', async (wrongC) => {
  const { points, rejected } = await read(
    table('T,R', [C, (tempC) => ohms(tempC) * (tempC === wrongC ? 2 : 1)]),
  );
  expect(points).toMatchObject(POINTS.filter(({ tempC }) => tempC !== wrongC));
  expect(rejected).toMatchObject([{ line: 10 + wrongC / 5, column: 2 }]);
});

test.each([
  ['two resistances for -40 C', `${table('T,R', [C, ohms])}\n${table('T,R', [C, scaled(1.5)])}`],
  ['rises with temperature', table('', [C, (tempC) => 100 + 0.385 * tempC])],
  ['polynomial-fit', table('Temp (°C),Resistance (Ω)', [C, ptc], ',', TEMPS_C.slice(0, 10))],
  [
    'column 3 ("R (Ω)") a resistance that rises',
    table(
      'Line #|T (°C)|R (Ω)|T (°C)|R (Ω)',
      [(tempC) => 9 + tempC / 5, C, ptc, (tempC) => tempC / 5, (tempC) => ptc(tempC / 5)],
      '|',
    ),
  ],
  ['lost minus signs', table('Temp,R', [Math.abs, ohms])],
  ['too large to search', lines(Array(100).fill(Array(400).fill(1)), ',')],
  ['holds no table', `Page\n1\n${table('', [C, ohms], '\n')}\n2`],
])('a table that cannot be right is refused: %s', async (cause, file) => {
  await expect(read(file)).rejects.toThrow(cause);
});

test('Celsius that was rounded from Fahrenheit gives way to it', async () => {
  const exactC = (tempF) => (tempF - 32) / 1.8;
  const columns = [(tempF) => tempF, (tempF) => Math.round(exactC(tempF)), (tempF) => ohms(exactC(tempF))];
  const { points } = await read(table('°F,°C,Ohms', columns));
  expect(points.map(({ tempC }) => tempC)).toEqual(TEMPS_C.map((tempF) => expect.closeTo(exactC(tempF), 6)));
});
