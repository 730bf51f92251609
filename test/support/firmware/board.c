/* A board for the firmware that takes commands, and answers each with one line of JSON: the calls that the firmware
   made to the board, then the command's result. It needs only <string.h>, so that it runs on microcontrollers too.
   firmware-board.ts writes the commands. */
#include "board.h"
#include "trimtab.h"

#include <string.h>

static trimtab_device device;
static trimtab_config flash;
static int64_t flash_applied_ms, clock_ms;
static bool flash_works, hmac_works, has_key;
static char part[32], device_id[64];
static uint8_t key[32];
static trimtab_result last_result;
static trimtab_ack ack;
/* Frames and uplinks lie at its end, so that the sanitizer sees any access beyond them. */
static uint8_t buffer[320];

static void print(const char *text)
{
    while (*text) port_write(*text++);
}

static void print_number(const char *before, int64_t value)
{
    static char digits[20];
    int count = 0;
    print(before);
    if (value < 0) port_write('-');
    do {
        digits[count++] = (char)('0' + (value < 0 ? -(value % 10) : value % 10));
    } while ((value /= 10) != 0);
    while (count > 0) port_write(digits[--count]);
}

static void print_hex(const uint8_t *bytes, size_t length)
{
    port_write('"');
    for (size_t i = 0; i < 2 * length; i++) port_write("0123456789abcdef"[bytes[i / 2] >> (i % 2 ? 0 : 4) & 0x0F]);
    port_write('"');
}

static bool read_word(char *word, size_t room)
{
    size_t length = 0;
    for (int letter; (letter = port_read()) > ' '; word[length++] = (char)letter) {
        if (length + 1 == room) port_abort();
    }
    word[length] = '\0';
    return length > 0;
}

static int64_t number(void)
{
    static char word[21];
    int64_t value = 0;
    if (!read_word(word, sizeof word)) port_abort();
    for (const char *digit = word + (*word == '-'); *digit; digit++) value = 10 * value + (*digit - '0');
    return *word == '-' ? -value : value;
}

static uint8_t *end_of_buffer(size_t length)
{
    if (length > sizeof buffer) port_abort();
    return buffer + sizeof buffer - length;
}

static uint8_t *read_bytes(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) bytes[i] = (uint8_t)number();
    return bytes;
}

static void on_write(trimtab_chip chip, trimtab_write change)
{
    print_number(chip == TRIMTAB_RTC ? "[\"rtc\"," : "[\"charger\",", change.address);
    print_number(",", change.mask);
    print_number(",", change.value);
    print("],");
}

static void on_shift(int64_t forward_ms)
{
    clock_ms += forward_ms;
    print_number("[\"shift\",", forward_ms);
    print("],");
}

static bool on_save(const trimtab_config *config)
{
    if (!flash_works) return false;
    flash = *config;
    flash_applied_ms = trimtab_applied_ms(&device, clock_ms);
    return true;
}

static void on_begin(void)
{
    hmac_begin(key);
}

static bool on_finish(uint8_t mac[TRIMTAB_HMAC_BYTES])
{
    if (hmac_works) hmac_finish(key, mac);
    return hmac_works;
}

static trimtab_board board = {part, 0, on_write, on_shift, on_save};
static const trimtab_signer signer = {device_id, on_begin, hmac_add, on_finish};

static void start(const trimtab_config *saved)
{
    if (has_key) trimtab_start_signed(&device, &board, saved, &signer);
    else trimtab_start(&device, &board, saved);
}

/* Aborts if a frame that is not taken changes anything but the inbox, which only a signed one may change. */
static void receive(void)
{
    static const char *const names[] = {"\"damaged\"",  "\"outdated\"", "\"incomplete\"", "\"applied\"",
                                        "\"repeated\"", "\"failed\"",   "\"rejected\""};
    static trimtab_device before;
    size_t length = (size_t)number();
    const uint8_t *frame = read_bytes(end_of_buffer(length), length);
    memcpy(&before, &device, sizeof device);
    last_result = trimtab_receive(&device, frame, length);
    bool is_taken = last_result == TRIMTAB_APPLIED || last_result == TRIMTAB_FAILED || last_result == TRIMTAB_REJECTED;
    size_t fixed = has_key || last_result == TRIMTAB_INCOMPLETE ? offsetof(trimtab_device, inbox) : sizeof device;
    if (!is_taken && memcmp(&before, &device, fixed) != 0) port_abort();
    print(names[last_result]);
}

/* Each section begins with a flag. The ack's is 2 for one that is given, and 1 for the one that the firmware made. */
static void write_uplink(void)
{
    static int16_t centi_c[255];
    static trimtab_reading reading;
    static trimtab_temperatures temperatures;
    static trimtab_registers registers;
    trimtab_uplink uplink = {clock_ms, NULL, NULL, NULL, NULL};
    size_t room = (size_t)number();

    if (number()) {
        uplink.reading = &reading;
        reading.centi_c = (int16_t)number();
        int64_t version = number();
        reading.version = version < 0 ? device.config.version : (uint32_t)version;
        reading.clock_was_reset = number() != 0;
    }
    if (number()) {
        uplink.temperatures = &temperatures;
        temperatures.centi_c = centi_c;
        temperatures.minutes_apart = (uint8_t)number();
        temperatures.newest_age_minutes = (uint8_t)number();
        temperatures.count = (uint8_t)number();
        for (int i = 0; i < temperatures.count; i++) centi_c[i] = (int16_t)number();
    }
    if (number()) {
        uplink.registers = &registers;
        registers.count = (uint8_t)number();
        for (int i = 0; i < registers.count; i++) {
            registers.each[i % 3].address = (uint8_t)number();
            registers.each[i % 3].value = (uint16_t)number();
        }
    }
    int64_t ack_flag = number();
    if (ack_flag) uplink.ack = &ack;
    if (ack_flag == 2) {
        ack.status = (uint8_t)number();
        ack.version = (uint32_t)number();
        ack.at_ms = number();
    }
    uint8_t *bytes = end_of_buffer(room);
    print_hex(bytes, trimtab_write_uplink(&uplink, bytes, room));
}

static void print_writes(const char *opening, const trimtab_writes *writes)
{
    print(opening);
    for (int i = 0; i < writes->count; i++) {
        print_number(i ? ",{\"address\":" : "{\"address\":", writes->each[i].address);
        print_number(",\"mask\":", writes->each[i].mask);
        print_number(",\"value\":", writes->each[i].value);
        print("}");
    }
    print("]");
}

static void print_table(const trimtab_table *table)
{
    print_number(",\"table\":{\"address\":", table->address);
    print_number(",\"mask\":", table->mask);
    print(table->holds_mhz ? ",\"holdsMillihertz\":true" : ",\"holdsMillihertz\":false");
    print_number(",\"startC\":", table->start_c);
    print_number(",\"stepC\":", table->step_c);
    for (int i = 0; i < table->count; i++) print_number(i ? "," : ",\"values\":[", table->values[i]);
    print("]}");
}

static void print_sensor(const trimtab_sensor *sensor)
{
    print(",\"constants\":[");
    for (int i = 0; i < sensor->count; i++) {
        const trimtab_constant *constant = &sensor->constants[i];
        print(i ? ",{\"name\":\"" : "{\"name\":\"");
        for (const char *letter = constant->name; *letter; letter++) {
            if (*letter == '"' || *letter == '\\') port_write('\\');
            port_write(*letter);
        }
        print("\",\"values\":[");
        for (int n = constant->first; n < constant->first + constant->count; n++) {
            print_number(n > constant->first ? ",{\"mantissa\":" : "{\"mantissa\":", sensor->mantissas[n]);
            print_number(",\"exponent\":", sensor->exponents[n]);
            print("}");
        }
        print("]}");
    }
    print("]");
}

static void print_config(const trimtab_config *config)
{
    print_number("{\"version\":", config->version);
    print_number(",\"periodS\":", config->period_s);
    print_number(",\"minRewriteS\":", config->min_rewrite_s);
    print_writes(",\"rtcWrites\":[", &config->rtc);
    print_writes(",\"chargerWrites\":[", &config->charger);
    if (config->table.count > 0) print_table(&config->table);
    print_sensor(&config->sensor);
    print("}");
}

static void print_hmac(void)
{
    size_t length = (size_t)number();
    hmac_begin(key);
    hmac_add(read_bytes(end_of_buffer(length), length), length);
    hmac_finish(key, buffer);
    print_hex(buffer, TRIMTAB_HMAC_BYTES);
}

static void act(const char *command)
{
    if (strcmp(command, "new") == 0) {
        read_word(part, sizeof part);
        board.max_shift_ms = number();
        has_key = read_word(device_id, sizeof device_id) && strcmp(device_id, "-") != 0;
        if (has_key) read_bytes(key, sizeof key);
        flash_works = hmac_works = true;
        clock_ms = 0;
        start(NULL);
    } else if (strcmp(command, "restart") == 0) {
        start(&flash);
    } else if (strcmp(command, "flash") == 0) {
        if ((size_t)number() != sizeof flash) port_abort();
        read_bytes((uint8_t *)&flash, sizeof flash);
    } else if (strcmp(command, "flash-works") == 0) {
        flash_works = number() != 0;
    } else if (strcmp(command, "hmac-works") == 0) {
        hmac_works = number() != 0;
    } else if (strcmp(command, "clock") == 0) {
        clock_ms = number();
    } else if (strcmp(command, "tick") == 0) {
        uint32_t uptime_s = (uint32_t)number();
        trimtab_tick(&device, uptime_s, (int16_t)number());
    } else {
        port_abort();
    }
}

static void answer(const char *command)
{
    const trimtab_sensor *sensor = &device.config.sensor;
    if (strcmp(command, "frame") == 0) {
        receive();
    } else if (strcmp(command, "make-ack") == 0) {
        print(trimtab_make_ack(&device, last_result, flash_applied_ms, clock_ms, &ack) ? "true" : "false");
    } else if (strcmp(command, "uplink") == 0) {
        write_uplink();
    } else if (strcmp(command, "config") == 0) {
        print_config(&device.config);
    } else if (strcmp(command, "hmac") == 0) {
        print_hmac();
    } else if (strcmp(command, "memory") == 0) {
        print_number("{\"deviceBytes\":", sizeof device);
        print_number(",\"configBytes\":", sizeof flash);
        print_number(",\"stackBytes\":", (int64_t)port_stack_bytes());
        print("}");
    } else if (strcmp(command, "interpolate") == 0) {
        const int32_t *end_points = sensor->mantissas + trimtab_find_constant(sensor, "endPoints")->first;
        uint8_t adc_bits = (uint8_t)number();
        print_number("", trimtab_interpolate(end_points, adc_bits, (uint16_t)number()));
    } else {
        act(command);
        print("\"done\"");
    }
}

void run_board(void)
{
    static char command[16];
    while (read_word(command, sizeof command)) {
        print("[");
        answer(command);
        print("]\n");
    }
}
