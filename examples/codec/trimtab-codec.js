// Trimtab's payload codec for ChirpStack v4 and The Things Stack v3. Paste the whole file.
// It is ES5.1, with the functions of LoRaWAN's TS013. docs/binary-forms.md gives the layouts.
/* exported decodeUplink, encodeDownlink, decodeDownlink */

/** Change it if your firmware uses another port. */
var TRIMTAB_PORT = 188;

// The helpers share one name, so that this file can stand beside a codec of your own.
var trimtab = (function () {
  var CLOCK_SYNC_PORT = 202;
  var HAS = { reading: 0x01, temperatures: 0x02, registers: 0x04, ack: 0x08, clockReset: 0x10 };
  var STATUSES = ['applied', 'failed', 'rejected'];
  var MAX_UINT32 = 4294967295;
  var UNKNOWN_CLOCK_MS = 281474976710655;
  var YEAR_10000_MS = 253402300800000;
  /** GPS time began on 6 January 1980, and is 18 leap seconds ahead of UTC. */
  var GPS_TO_UNIX_S = 315964800 - 18;

  function within(field, value, low, high) {
    if (value >= low && value <= high) return value;
    throw new Error(field + ' must be a whole number from ' + low + ' to ' + high + ', not ' + value);
  }

  // Numbers are multiplied and never shifted, since bit operators stop at 32 bits.
  function Reader(bytes) {
    this.bytes = bytes;
    this.position = 0;
  }

  Reader.prototype.isAtEnd = function () {
    return this.position >= this.bytes.length;
  };

  Reader.prototype.unsigned = function (byteCount) {
    var value = 0;
    for (var index = 0, weight = 1; index < byteCount; index++, weight *= 256) {
      if (this.isAtEnd()) throw new Error('uplink is cut short');
      value += this.bytes[this.position++] * weight;
    }
    return value;
  };

  Reader.prototype.varint = function () {
    var value = 0;
    for (var index = 0, weight = 1; index < 7; index++, weight *= 128) {
      var next = this.unsigned(1);
      value += (next % 128) * weight;
      if (next < 128) return value;
    }
    throw new Error('uplink has a number longer than 7 bytes');
  };

  Reader.prototype.signed = function () {
    var zigzag = this.varint();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  };

  function readReading(reader, data, warnings) {
    var clockMs = reader.unsigned(6);
    var centiC = reader.unsigned(2);
    var version = reader.unsigned(2);
    if (clockMs < YEAR_10000_MS) data.deviceTime = new Date(clockMs).toISOString();
    else if (clockMs !== UNKNOWN_CLOCK_MS) warnings.push('deviceTime is left out: it is after the year 9999');
    if (centiC !== 0x8000) data.tempC = (centiC < 0x8000 ? centiC : centiC - 0x10000) / 100;
    if (version !== 0xffff) data.configVersion = version;
  }

  function readTemperatures(reader) {
    var count = within('temperatures.length', reader.unsigned(1), 1, 255);
    var stepMinutes = within('temperatures.stepMinutes', reader.unsigned(1), 1, 255);
    var newestMinutes = reader.unsigned(1);
    var temperatures = [];
    for (var index = 0, deciC = 0; index < count; index++) {
      deciC = within('temperatures.tenths', deciC + reader.signed(), -32768, 32767);
      temperatures.push({ ageS: 60 * (newestMinutes + index * stepMinutes), tempC: deciC / 10 });
    }
    return temperatures;
  }

  function readRegisters(reader) {
    var count = within('registers.length', reader.unsigned(1), 1, 3);
    var registers = [];
    while (registers.length < count)
      registers.push({ address: reader.unsigned(1), value: reader.unsigned(2) });
    return registers;
  }

  function readAck(reader) {
    return {
      status: STATUSES[within('ack.status', reader.unsigned(1), 0, 2)],
      version: within('ack.version', reader.varint(), 0, MAX_UINT32),
      ageS: within('ack.ageS', reader.varint(), 0, MAX_UINT32),
    };
  }

  function readUplink(reader, warnings) {
    var head = reader.unsigned(1);
    if (head >> 5 !== 1) throw new Error('uplink has the unknown format ' + (head >> 5));
    if (!(head & 0x0f)) throw new Error('uplink has no section');
    if (head & HAS.clockReset && !(head & HAS.reading))
      throw new Error('uplink reports a clock reset without a reading');

    var data = {};
    if (head & HAS.reading) readReading(reader, data, warnings);
    if (head & HAS.clockReset) data.clockReset = true;
    if (head & HAS.temperatures) data.temperatures = readTemperatures(reader);
    if (head & HAS.registers) data.registers = readRegisters(reader);
    if (head & HAS.ack) data.ack = readAck(reader);
    if (!reader.isAtEnd()) throw new Error('uplink goes on beyond its end');
    return data;
  }

  /** TS003. The device's answers about its package's version (0) and its period (2) are passed over. */
  function readClockSync(reader) {
    var data = {};
    do {
      var command = within('the TS003 command', reader.unsigned(1), 0, 2);
      if (command === 1) {
        data.deviceTime = new Date((reader.unsigned(4) + GPS_TO_UNIX_S) * 1000).toISOString();
        var flags = reader.unsigned(1);
        data.token = flags & 0x0f;
        data.answerRequired = (flags & 0x10) !== 0;
      } else reader.unsigned(command === 0 ? 2 : 5);
    } while (!reader.isAtEnd());
    return data;
  }

  function otherPort(fPort) {
    return 'port ' + fPort + " is not Trimtab's, which is " + TRIMTAB_PORT;
  }

  return {
    decodeUplink: function (input) {
      var reader = new Reader(input.bytes || []);
      var warnings = [];
      try {
        if (input.fPort === TRIMTAB_PORT) return { data: readUplink(reader, warnings), warnings: warnings };
        if (input.fPort === CLOCK_SYNC_PORT) return { data: readClockSync(reader), warnings: warnings };
        return { errors: [otherPort(input.fPort)] };
      } catch (error) {
        return { errors: [error.message] };
      }
    },

    encodeDownlink: function (input) {
      var frame = input.data && input.data.frame;
      if (typeof frame !== 'string' || !/^([0-9a-f]{2}){1,242}$/i.test(frame))
        return { errors: ['frame must be 1 to 242 bytes in hex, as in {"frame": "6004..."}'] };
      var bytes = [];
      for (var at = 0; at < frame.length; at += 2) bytes.push(parseInt(frame.slice(at, at + 2), 16));
      return { bytes: bytes, fPort: TRIMTAB_PORT };
    },

    // The server's own downlinks come here too, so another port is no error.
    decodeDownlink: function (input) {
      if (input.fPort !== TRIMTAB_PORT) return { data: {}, warnings: [otherPort(input.fPort)] };
      var bytes = input.bytes || [];
      var frame = '';
      for (var at = 0; at < bytes.length; at++) frame += (0x100 + bytes[at]).toString(16).slice(1);
      return { data: { frame: frame } };
    },
  };
})();

function decodeUplink(input) {
  return trimtab.decodeUplink(input);
}

function encodeDownlink(input) {
  return trimtab.encodeDownlink(input);
}

function decodeDownlink(input) {
  return trimtab.decodeDownlink(input);
}
