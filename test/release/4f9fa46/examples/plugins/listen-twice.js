// A protocol of one's own: when the medium is silent, wait a few slots, and send only if it has stayed so.
// A collision is cut short, and widens the choice of slots.
//   etherling sim examples/sharing.yaml --plugin examples/plugins/listen-twice.js --set access.protocol=listen-twice

export function protocol(medium) {
  let state = 'idle';
  let failures = 0;

  function listen() {
    state = medium.busy() ? 'deferring' : 'listening';
    if (state === 'listening') medium.backOff(failures, 1 + medium.random(4 << Math.min(failures, 8)));
  }

  return {
    frame() {
      failures = 0;
      listen();
    },
    carrier() {
      if (state !== 'deferring' && state !== 'listening') return;
      medium.cancel();
      listen();
    },
    timer() {
      if (state === 'listening') {
        state = 'sending';
        medium.transmit();
        return;
      }
      state = 'idle';
      medium.stop();
      if (++failures === medium.attempts) medium.drop();
      else listen();
    },
    collision() {
      state = 'jamming';
      medium.jamSignal();
      medium.after(medium.jam);
    },
    sent() {
      state = 'idle';
      medium.done();
    },
    reset() {
      state = 'idle';
    },
  };
}
