/** An enum is inlined by the bundler, where a constant would be loaded for every character. */
export enum Code {
  Tab = 0x09,
  LineEnd = 0x0a,
  Space = 0x20,
  Quote = 0x22,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  UpperE = 0x45,
  LowerE = 0x65,
}
