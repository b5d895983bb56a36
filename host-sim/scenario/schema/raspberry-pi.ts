/** Its maker's name, its chips, and the models that Espruino's Pico does not come in. */
const NAMES = /rasp|rpi|rp2|^(pi|rp)pico|^pico(2|w|h|wh|2wh?|2h)$/;

/** Why a Raspberry Pi's name is refused. The nearest known name would be `pico`, and lead its owner astray. */
export function raspberryPiRefusal(written: string): string | undefined {
  if (!NAMES.test(written.toLowerCase().replace(/[^a-z\d]/g, ''))) return undefined;
  return (
    `"${written}" is a Raspberry Pi board, which etherling does not support. ` +
    'The Pico that it runs on is another board: the Espruino Pico, an STM32'
  );
}
