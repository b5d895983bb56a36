// A backoff rule whose window grows by two slots with each collision, where Ethernet's doubles.
//   etherling sim examples/sharing.yaml --plugin examples/plugins/linear-backoff.js

export function backoff(attempt, place) {
  return place.random(2 * attempt);
}
