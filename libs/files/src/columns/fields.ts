import { TIME_COUNTS } from './time-counts.js';
import { DURATION, RATE, TEMPERATURE, VOLTAGE, type Units } from './units.js';

/** Something that a column may hold. Headings are space-separated, in the form that `squash` returns. */
export interface Field {
  name: string;
  /** A `word` is text in any case. A `date` goes with a time of day. A `constant` is a number or hex. */
  type: 'text' | 'word' | 'number' | 'flag' | 'time' | 'date' | 'constant' | 'registers';
  required?: boolean;
  /** For a time field: the field that may hold the date part. */
  dateField?: string;
  /** Words that mean "no value" in this field, in addition to those that every field accepts. */
  noValue?: RegExp;
  /** The option that supplies the value when no column does. */
  option?: 'device' | 'profile';
  units?: Units;
  /** The unit to assume when the heading names no unit. */
  usualUnit?: string;
  headings: string;
  /** Headings that are used only if no column has one of `headings`. */
  vagueHeadings?: string;
  /** Headings that mean this field only with one of its units. */
  headingsWithUnit?: string;
  /** Headings of a substitute, such as air temperature, for a file that has nothing better. */
  standIns?: string;
  /** Headings of elapsed time, for a file that has no dates. */
  elapsedHeadings?: string;
  /** When to suggest an unread column for this field. */
  hint?: {
    /** What the column would have to hold. */
    meaning: string;
    words?: RegExp;
    /** One of the field's units in the heading is enough, without any of the words. */
    byUnitAlone?: boolean;
    /** Fields that make this one needless. */
    unless?: string[];
  };
}

export interface RecordKind {
  /** What a rejected row's `field` is when the whole row is at fault. */
  rowName: string;
  /** The device's id comes first. */
  fields: Field[];
  /** The optional fields to suggest when no column is recognised as a reading. */
  usualReadings?: string[];
  /** Makes a field from a heading, for fields that cannot be listed beforehand. */
  fieldNamed?: (heading: string) => Field | undefined;
}

/** Every first word with every second. */
function pairs(firsts: string, seconds: string): string {
  return firsts
    .split(' ')
    .flatMap((first) => seconds.split(' ').map((second) => first + second))
    .join(' ');
}

/** The pairs, and each first word alone. */
const compounds = (firsts: string, seconds: string) => `${firsts} ${pairs(firsts, seconds)}`;

const ID = {
  type: 'text',
  required: true,
  headings: compounds(
    'device meter tracker',
    'id identifier identification no nr number name serial serialno serialnumber sn',
  ),
  vagueHeadings: `id sn msn deveui deviceeui imei unitid nodeid sensorid ${compounds('serial', 'no nr number')} ${compounds('zahler zaehler', 'nr nummer')}`,
} as const;
const CELSIUS = { type: 'number', units: TEMPERATURE, usualUnit: 'C' } as const;
const MILLISECONDS = { type: 'number', units: DURATION } as const;
const VOLTS = { type: 'number', units: VOLTAGE, usualUnit: 'V' } as const;
const PPM = { type: 'number', units: RATE } as const;
const temperatures = (kinds: string) => pairs(kinds, 'temp temperature');
const TIMES = 'time timestamp datetime';
const ERRORS = 'frequencyerror freqerror crystalerror';

export const SAMPLE_FILE: RecordKind = {
  rowName: 'sample',
  usualReadings: ['tempC', 'offsetMs'],
  fields: [
    { ...ID, name: 'device', option: 'device' },
    {
      name: 'at',
      type: 'time',
      required: true,
      units: TIME_COUNTS,
      dateField: 'date',
      headings: `timestamp datetime dateandtime zeitstempel ${pairs('read reading sample true reference ref server system hes headend utc unix epoch', TIMES)} ${pairs('read measured recorded sampled', 'at')}`,
      vagueHeadings: `time timeofday hour ts utc epoch unix zeit uhrzeit ${pairs('local', TIMES)}`,
      standIns: compounds('received created published', 'at time'),
      elapsedHeadings: `t millis micros secs seconds minutes days uptime runtime duration timeelapsed ${compounds('elapsed', 'time')} ${pairs('time seconds', 'sincestart sinceboot')} ${compounds('ref reference true host gps', 'elapsed')}`,
    },
    { name: 'date', type: 'date', headings: 'readdate readingdate sampledate datum' },
    {
      name: 'deviceTime',
      type: 'time',
      units: TIME_COUNTS,
      dateField: 'deviceDate',
      headings: `meterclock deviceclock realtimeclock ${pairs('device meter rtc clock dlms', TIMES)}`,
      vagueHeadings: 'rtc meterrtc',
      headingsWithUnit: 'dut',
      elapsedHeadings: `${pairs('rtc device meter clock dut', 'elapsed elapsedtime')} elapsedrtc`,
      hint: { meaning: "the device's clock", words: /rtc|clock|meter|device|uhr/i, unless: ['offsetMs'] },
    },
    { name: 'deviceDate', type: 'date', headings: 'meterdate rtcdate clockdate' },
    {
      ...MILLISECONDS,
      name: 'offsetMs',
      headings: `offset ${pairs('clock time rtc', 'offset error')}`,
      headingsWithUnit: pairs('clock rtc', 'drift skew deviation'),
      hint: {
        meaning: "the device's clock minus the true time",
        words:
          /drift|diff|delta|\u0394|skew|deviat|offs|abweich|ahead|gain|(?<![a-z])(err(or)?|dt)(?![a-z])/i,
        unless: ['deviceTime'],
      },
    },
    { ...MILLISECONDS, name: 'roundTripMs', headings: 'roundtrip roundtriptime rtt' },
    { name: 'clockStatus', type: 'word', headings: '', noValue: /^(ok|valid|good|normal|0+)$/i },
    {
      ...CELSIUS,
      name: 'tempC',
      headings: `temp temperature temperatur temperatura ${temperatures('device meter internal')}`,
      vagueHeadings: temperatures('sensor board pcb rtc crystal'),
      headingsWithUnit: 't',
      standIns: temperatures('ambient air enclosure'),
      hint: { meaning: "the device's temperature", words: /temp|°/i, unless: ['adc'] },
    },
    { ...CELSIUS, name: 'refTempC', headings: `${temperatures('ref reference')} tempref tref` },
    {
      name: 'adc',
      type: 'number',
      headings: `${compounds('adc', 'code count counts raw value')} rawadc tempadc`,
    },
    { ...VOLTS, name: 'vdd', headings: 'vdd vcc supplyvoltage', headingsWithUnit: 'supply' },
    {
      ...PPM,
      name: 'errorPpm',
      headings: ERRORS,
      headingsWithUnit: 'error',
      hint: {
        meaning: "the untrimmed crystal's error, positive when fast",
        byUnitAlone: true,
        unless: ['offsetMs', 'deviceTime'],
      },
    },
    { ...MILLISECONDS, name: 'stepMs', headings: 'clockstep', headingsWithUnit: 'step' },
    { name: 'clockReset', type: 'flag', headings: 'rtcreset' },
    { name: 'configVersion', type: 'number', headings: 'configurationversion cfgversion' },
    { ...VOLTS, name: 'tsVolts', headings: 'tsvoltage tspin vts', headingsWithUnit: 'ts' },
    { name: 'chargerZone', type: 'word', headings: 'chargezone tszone jeitazone' },
    { name: 'registers', type: 'registers', headings: 'trimregisters rtcregisters' },
    { name: 'stepIsExact', type: 'flag', headings: 'exactstep' },
  ],
};

export const DEVICE_FILE: RecordKind = {
  rowName: 'device',
  fieldNamed(heading) {
    const constant = /^(?:factory\.)?sensor\.([a-z][a-z\d]{0,19})$/i.exec(heading)?.[1];
    return constant
      ? { name: `factory.sensor.${constant}`, type: 'constant', headings: `sensor${constant.toLowerCase()}` }
      : undefined;
  },
  fields: [
    { ...ID, name: 'id' },
    {
      name: 'profile',
      type: 'text',
      required: true,
      option: 'profile',
      headings: 'profilename profileid hardwareprofile deviceprofile',
    },
    { name: 'group', type: 'text', headings: 'groupname groupid devicegroup' },
    { name: 'name', type: 'text', headings: 'displayname friendlyname' },
    { name: 'labels', type: 'text', headings: 'label tags' },
    { ...PPM, name: 'factory.errorPpm', headings: `factoryerror ${ERRORS}`, headingsWithUnit: 'error' },
    {
      ...CELSIUS,
      name: 'factory.tempC',
      headings: `temp temperature ${temperatures('factory test cal calibration')}`,
    },
    {
      ...PPM,
      name: 'factory.correctionPpm',
      headings: 'factorycorrection',
      headingsWithUnit: 'correction trim',
    },
  ],
};
