/** Small numbers of either sign become small positive ones: 0, -1, 1, -2 give 0, 1, 2, 3. */
export const zigzag = (whole: number) => (whole < 0 ? -2 * whole - 1 : 2 * whole);
export const unzigzag = (folded: number) => (folded % 2 === 1 ? -(folded + 1) / 2 : folded / 2);

/** Appends to a buffer that grows as needed, and that is used again for the next value. */
export class ByteWriter {
  bytes = Buffer.allocUnsafe(4096);
  at = 0;

  reserve(count: number): void {
    if (this.at + count > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.at + count));
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.at++] = value;
  }

  /** Seven bits a byte, lowest first. Bit operators would stop at 32 bits. */
  varint(whole: number): void {
    for (; whole >= 128; whole = Math.floor(whole / 128)) this.byte(128 + (whole % 128));
    this.byte(whole);
  }

  float(value: number): void {
    this.reserve(8);
    this.at = this.bytes.writeDoubleBE(value, this.at);
  }

  text(value: string): void {
    const size = Buffer.byteLength(value);
    this.varint(size);
    this.reserve(size);
    this.at += this.bytes.write(value, this.at);
  }

  copy(): Buffer {
    const copy = Buffer.allocUnsafe(this.at);
    this.bytes.copy(copy, 0, 0, this.at);
    return copy;
  }
}

export class ByteReader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  byte(): number {
    return this.bytes[this.skip(1)]!;
  }

  varint(): number {
    for (let whole = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      whole += (byte & 127) * scale;
      if (byte < 128) return whole;
    }
  }

  float(): number {
    return this.bytes.readDoubleBE(this.skip(8));
  }

  text(): string {
    return this.bytes.toString('utf8', this.skip(this.varint()), this.at);
  }

  /** Gives the place of the first of the bytes. */
  private skip(count: number): number {
    if (this.at + count > this.bytes.length) throw new RangeError('A packed value is cut short');
    return (this.at += count) - count;
  }
}
