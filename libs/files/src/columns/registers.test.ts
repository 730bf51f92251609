import writeXlsxFile from 'write-excel-file/node';
import { CLEAN, read } from '../../../../test/support/record-files.js';

const KEY = { device: '007', at: CLEAN[0].at };
const csv = (cell) => `device,at,registers\n007,${KEY.at},${cell}`;
const line = (registers) => `{"device":"007","at":"${KEY.at}","registers":${registers}}`;

test.each([
  csv('RTCCOMP=12 TEMPCAL=254'),
  csv('RTCCOMP = 12; TEMPCAL = 0xFE;'),
  csv('"RTCCOMP=12,TEMPCAL=254"'),
  csv('"{""RTCCOMP"":12,""TEMPCAL"":254}"'),
  `device\tat\tTrim registers\n007\t${KEY.at}\t{"RTCCOMP": 12, "TEMPCAL": 254}`,
  line('{"RTCCOMP":12,"TEMPCAL":254}'),
  line('"RTCCOMP=12 TEMPCAL=254"'),
  `{"data":${line('{"RTCCOMP":12,"TEMPCAL":254}')}}`,
])('registers are read from %s', async (file) => {
  const registers = { RTCCOMP: 12, TEMPCAL: 254 };
  expect(await read(file)).toEqual({ samples: [{ ...KEY, registers }], rejected: [] });
});

test('registers are read from a workbook', async () => {
  const rows = [
    ['device', 'at', 'registers'],
    ['007', KEY.at, 'OSCTRIM=148'],
  ];
  const file = await writeXlsxFile(rows.map((row) => row.map((value) => ({ value })))).toBuffer();
  expect((await read(file)).samples).toEqual([{ ...KEY, registers: { OSCTRIM: 148 } }]);
});

test.each([
  ['must be written as OSCTRIM=148', csv('148')],
  ['must be written as OSCTRIM=148', csv('OSCTRIM=-1')],
  ['must be written as OSCTRIM=148', csv('{OSCTRIM:148}')],
  ['names "A" twice', csv('A=1 A=2')],
  ['must give "A" a whole number', csv('A=0x100000000')],
  ['must give "A" a whole number', line(`{"A":${'['.repeat(30_000)}${']'.repeat(30_000)}}`)],
  ['cannot have the name', csv('__proto__=1')],
  ['cannot have the name', line('{"__proto__":{"A":1}}')],
])('registers that are wrong are located: %s', async (cause, file) => {
  expect((await read(file)).rejected).toMatchObject([
    { field: 'registers', column: 3, message: expect.stringContaining(cause) },
  ]);
});

test('registers of another kind can be left unread, and their members mapped', async () => {
  const { samples } = await read(line('{"t":21.5}'), { map: ['registers:', 'tempC:registers.t'] });
  expect(samples).toEqual([{ ...KEY, tempC: 21.5 }]);
});
