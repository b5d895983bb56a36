/** Matches "Raspberry Pi", its RP2 chips, and Pico models that only Raspberry Pi makes. */
const NAMES = /rasp|rpi|rp2|^(pi|rp)pico|^pico(2|w|h|wh|2wh?|2h)$/;

/** Why a Raspberry Pi's name is refused. Suggesting the nearest name, `pico`, would mislead: that is another board. */
export function raspberryPiRefusal(written: string): string | undefined {
  if (!NAMES.test(written.toLowerCase().replace(/[^a-z\d]/g, ''))) return undefined;
  return (
    `"${written}" is a Raspberry Pi board, which etherling does not support. ` +
    'The Pico that it runs on is another board: the Espruino Pico, an STM32'
  );
}
