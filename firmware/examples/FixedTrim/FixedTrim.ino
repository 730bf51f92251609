// An MCP79410 on I2C and a TMP36 on A0, for a profile in fixed mode with an rtc.maxShiftMs of up to 5000.
// The serial port stands in for the radio: each uplink or frame is a line of hex. Replace transmit() and receive().
#include <EEPROM.h>
#include <Wire.h>
#include <time.h>
#include <trimtab.h>
#include <util/crc16.h>

const uint8_t RTC_ADDRESS = 0x6F;
const uint8_t OSCTRIM = 0x08;
const uint8_t UPLINK_BYTES = 11;  // LoRaWAN's smallest payload
const uint32_t READING_INTERVAL_MS = 3600000;

// The chip is set once, to UTC, and never again: shifts add up in shifted_ms, which keeps their milliseconds.
struct Record {
  trimtab_config config;
  int64_t applied_ms;
  int64_t shifted_ms;
  uint32_t serial;
  uint16_t crc;
};

Record record;
trimtab_device device;
uint32_t last_reading_ms;

uint16_t crc_of(const Record &some) {
  uint16_t crc = 0xFFFF;
  for (size_t i = 0; i < offsetof(Record, crc); i++) crc = _crc16_update(crc, ((const uint8_t *)&some)[i]);
  return crc;
}

// Two slots of the EEPROM take turns, so a power cut leaves one whole record. Takes the slot's if it is newer.
bool load(uint8_t slot) {
  Record found;
  EEPROM.get(slot * sizeof found, found);
  if (found.crc != crc_of(found) || found.serial <= record.serial) return false;
  record = found;
  return true;
}

bool store(Record &next) {
  next.serial = record.serial + 1;
  next.crc = crc_of(next);
  EEPROM.put(next.serial % 2 * sizeof next, next);
  return load(next.serial % 2);
}

bool read_chip(uint8_t address, uint8_t *bytes, uint8_t count) {
  Wire.beginTransmission(RTC_ADDRESS);
  Wire.write(address);
  if (Wire.endTransmission() != 0 || Wire.requestFrom(RTC_ADDRESS, count) != count) return false;
  for (uint8_t i = 0; i < count; i++) bytes[i] = Wire.read();
  return true;
}

uint8_t from_bcd(uint8_t bcd) {
  return 10 * (bcd >> 4) + (bcd & 0x0F);
}

// The chip shows whole seconds, so this waits for the next one to begin. A stopped or absent chip gives no time.
int64_t read_clock_ms() {
  uint8_t second, now[7];
  if (!read_chip(0, &second, 1)) return TRIMTAB_UNKNOWN_CLOCK;
  uint32_t start_ms = millis();
  do {
    if (millis() - start_ms > 1100 || !read_chip(0, now, 1)) return TRIMTAB_UNKNOWN_CLOCK;
  } while (now[0] == second);
  if (!read_chip(0, now, sizeof now)) return TRIMTAB_UNKNOWN_CLOCK;

  tm date = {};
  date.tm_sec = from_bcd(now[0] & 0x7F);
  date.tm_min = from_bcd(now[1] & 0x7F);
  date.tm_hour = from_bcd(now[2] & 0x3F);  // in 24-hour mode
  date.tm_mday = from_bcd(now[4] & 0x3F);
  date.tm_mon = from_bcd(now[5] & 0x1F) - 1;
  date.tm_year = from_bcd(now[6]) + 100;
  return ((int64_t)mk_gmtime(&date) + UNIX_OFFSET) * 1000 + record.shifted_ms;
}

void write_register(trimtab_chip chip, trimtab_write change) {
  uint8_t old;
  if (chip != TRIMTAB_RTC || !read_chip(change.address, &old, 1)) return;
  Wire.beginTransmission(RTC_ADDRESS);
  Wire.write(change.address);
  Wire.write((uint8_t)((old & ~change.mask) | change.value));
  Wire.endTransmission();
}

void shift_clock(int64_t forward_ms) {
  Record next = record;
  next.shifted_ms += forward_ms;
  store(next);
}

bool save(const trimtab_config *config) {
  Record next = record;
  next.config = *config;
  next.applied_ms = trimtab_applied_ms(&device, read_clock_ms());
  return store(next);
}

const trimtab_board board = {"mcp79410", 5000, write_register, shift_clock, save};

void transmit(const uint8_t *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) {
    Serial.print(bytes[i] >> 4, HEX);
    Serial.print(bytes[i] & 0x0F, HEX);
  }
  Serial.println();
}

// Gives the length of a frame that has arrived, or 0.
size_t receive(uint8_t *frame, size_t room) {
  size_t length = 0;
  char digits[3] = {};
  if (!Serial.available()) return 0;
  while (length < room && Serial.readBytesUntil('\n', digits, 2) == 2) frame[length++] = strtoul(digits, NULL, 16);
  return length;
}

void send(trimtab_uplink uplink) {
  uint8_t bytes[UPLINK_BYTES];
  uplink.clock_ms = read_clock_ms();
  size_t length = trimtab_write_uplink(&uplink, bytes, sizeof bytes);
  if (length > 0) transmit(bytes, length);
}

void send_reading() {
  int16_t centi_c = analogRead(A0) * 50000L / 1024 - 5000;
  trimtab_reading reading = {centi_c, device.config.version, false};
  trimtab_uplink uplink = {};
  uplink.reading = &reading;
  send(uplink);
  last_reading_ms = millis();
}

void send_registers() {
  uint8_t trim;
  if (!read_chip(OSCTRIM, &trim, 1)) return;
  trimtab_registers registers = {1, {{OSCTRIM, trim}}};
  trimtab_uplink uplink = {};
  uplink.registers = &registers;
  send(uplink);
}

void setup() {
  Serial.begin(9600);
  Wire.begin();
  load(0);
  load(1);
  trimtab_start(&device, &board, record.serial > 0 ? &record.config : NULL);
  send_registers();
  send_reading();
}

void loop() {
  if (millis() - last_reading_ms >= READING_INTERVAL_MS) send_reading();

  uint8_t frame[TRIMTAB_MAX_FRAME_BYTES];
  size_t length = receive(frame, sizeof frame);
  if (length == 0) return;
  trimtab_result result = trimtab_receive(&device, frame, length);
  if (result == TRIMTAB_INCOMPLETE) return;

  trimtab_ack ack;
  if (!trimtab_make_ack(&device, result, record.applied_ms, read_clock_ms(), &ack)) return;
  trimtab_uplink uplink = {};
  uplink.ack = &ack;
  send(uplink);
}
