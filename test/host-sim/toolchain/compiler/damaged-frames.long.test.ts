// Compiled firmware beside itself on Node, under whatever a wire may bring.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../../firmware/core/random.js';
import { withUdp } from '../../../../host-sim/scenario/plan/ip-services.js';
import { compiledRig, lacksCompiler } from '../../../support/compiled.js';
import { sealed } from '../../../support/frames.js';
import { NODES, SPANS, lookUp, mend, secretsOf, seeds } from '../../../support/hostile.js';

const shareOf = (type) => Math.ceil(1e6 / Object.values(NODES).filter((each) => each.type === type).length);

describe.skipIf(lacksCompiler())('a million random and damaged frames each into hosts, switches and routers', () => {
  it.each(Object.entries(NODES))('the share of a %s', { timeout: 1_800_000 }, async (name, settings) => {
    const node = await compiledRig({ buffers: 8, ...settings }, name.endsWith('host') ? { adapt: withUdp } : {});
    const ports = Object.values(node.port);
    const random = new Random([1, name.length]);
    const below = (bound) => random.below(bound);
    let [sound, sent, known] = [seeds(), 0, ''];
    for (let left = shareOf(settings.type); left > 0 && !node.lockstep.mismatch; left--) {
      if (!below(100)) lookUp(node.firmware);
      const secrets = secretsOf(node.firmware);
      if (JSON.stringify(secrets) !== known) [sound, known] = [seeds(secrets), JSON.stringify(secrets)];
      // Long frames take most of the time, so most are cut.
      const bytes = Buffer.from(
        sound[below(sound.length)].subarray(0, -4).subarray(0, below(16) ? 400 - below(2) * below(400) : undefined),
      );
      for (let edits = below(16) ? below(4) : bytes.length; edits > 0; edits--) {
        const [min, max] = SPANS[below(SPANS.length + 2)] ?? [0, bytes.length];
        bytes[min + below(max + 1 - min)] = [below(256), 0, 1, 0xc0, 255][below(5)];
      }
      ports[below(4) ? 0 : ports.length - 1].receive(below(32) ? sealed(mend(bytes)) : bytes);
      if (!below(16)) ports.at(-1).busy = true;
      if (!below(4)) ports.at(-1).free();
      if (!below(2000)) [false, true].forEach((up) => ports[0].client.linkChanged(up));
      if (!below(8)) node.until(node.now() + (below(32) ? 0.01 : 3));
      for (const port of ports) sent += port.sent.splice(0).length;
    }
    expect(node.finish()).toBeUndefined();
    // A DHCP client sends fewest, as it seldom has an address.
    expect(sent).toBeGreaterThan(100);
  });
});
