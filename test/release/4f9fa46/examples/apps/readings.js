// Sends the chip's temperature to a PC once a second. To see it there: nc -ulk 5000
const PC = '192.168.1.1';
let n = 0;

function celsius() {
  const reading = net.simulated ? 21 + net.random() : E.getTemperature();
  return Math.floor(10 * reading) / 10;
}

net.every(1000, () => {
  net.sendUdp(PC, 5000, JSON.stringify({ n: ++n, celsius: celsius() }) + '\n');
});
