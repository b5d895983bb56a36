// The encodings of the ARMv7-M manual, field by field, less what it calls UNPREDICTABLE. Nothing here is taken from the
// core's tables.
//
// `Rd` is any register but SP and PC, `Rd+` may be SP too, and `rd` is r0 to r7. `imm5` has five bits, `op:2` two, and any
// other name one. A name that comes twice has one value. A semicolon parts instructions that only make sense together.
//
// only     which values of the fields are allowed
// aligned  the instruction reaches memory through its Rn or rn, which must be a multiple of this; Rm or rm is an index
// needs    the values that registers must have
// last     nothing may follow, since it branches or leaves a state from which the two may differ
// notInIt  it may not stand in an IT block

const SP = 13;

const count = (list) => list.toString(2).replaceAll('0', '').length;
const twoDestinations = { only: (f) => f.Rlo !== f.Rhi };
const last = { last: true };
const anyAddress = { aligned: 1 };

/** A branch must leave its own sequence. The offset is in halfwords. */
const isFar = (offset, bits) => offset >= 32 && offset < 2 ** bits - 32;

const eachOf = (codes, make) => Object.entries(codes).flatMap(([name, code]) => make(name, code));

// prettier-ignore
const NARROW = [
  ['LSL immediate', '00000 imm5 rm rd', { only: (f) => f.imm5 > 0 }],
  ['MOVS register', '00000 00000 rm rd', { notInIt: true }],
  ['LSR immediate', '00001 imm5 rm rd'],
  ['ASR immediate', '00010 imm5 rm rd'],
  ...eachOf({ ADD: 0, SUB: 1 }, (name, op) => [
    [`${name} register`, `000110${op} rm rn rd`],
    [`${name} 3 bits`, `000111${op} imm3 rn rd`],
    [`${name} SP`, `10110000${op} imm7`],
  ]),
  ...eachOf({ MOV: '00', CMP: '01', ADD: '10', SUB: '11' }, (name, op) => [[`${name} 8 bits`, `001${op} rd imm8`]]),
  ...'AND EOR LSL LSR ASR ADC SBC ROR TST RSB CMP CMN ORR MUL BIC MVN'.split(' ').map((name, op) =>
    [`${name} low`, `010000 ${op.toString(2).padStart(4, '0')} rm rd`]),
  ...eachOf({ ADD: '00', MOV: '10' }, (name, op) => [
    [`${name} high`, `010001${op} H Rm+ rd`, { only: (f) => !f.H || (f.rd !== 5 && f.rd !== 7) }],
    [`${name} from PC`, `010001${op} 0 1111 rd`],
    [`${name} to SP`, `010001${op} 1 Rm+ 101`, last],
    [`${name} to PC`, `010001${op} 1 Rm 111`, { last: true, needs: (f, draw) => [[f.Rm, 0x1000_0000 + draw.below(999)]] }],
  ]),
  ['CMP high', '01000101 H Rm+ rn', { only: (f) => (f.H ? f.rn !== 7 : f.Rm > 7) }],
  ['BX', '010001110 Rm 000', last],
  ['BLX', '010001111 Rm 000', last],
  ['LDR literal', '01001 rt imm8'],
  ...'STR STRH STRB LDRSB LDR LDRH LDRB LDRSH'.split(' ').map((name, op) =>
    [`${name} register`, `0101 ${op.toString(2).padStart(3, '0')} rm rn rt`, anyAddress]),
  ...eachOf({ STR: '01100', LDR: '01101', STRB: '01110', LDRB: '01111', STRH: '10000', LDRH: '10001' }, (name, op) =>
    [[`${name} immediate`, `${op} imm5 rn rt`, anyAddress]]),
  ['STR on the stack', '10010 rt imm8'],
  ['LDR on the stack', '10011 rt imm8'],
  ['ADR', '10100 rd imm8'],
  ['ADD from SP', '10101 rd imm8'],
  ['CBZ, CBNZ', '1011 op 0 1 1 imm5 rn', { notInIt: true }],
  ['CBZ, CBNZ near', '1011 op 0 0 1 11 imm3 rn', { notInIt: true }],
  ...eachOf({ SXTH: '00', SXTB: '01', UXTH: '10', UXTB: '11' }, (name, op) => [[name, `10110010 ${op} rm rd`]]),
  ...eachOf({ REV: '00', REV16: '01', REVSH: '11' }, (name, op) => [[name, `10111010 ${op} rm rd`]]),
  ['PUSH', '1011010 M list:8', { only: (f) => f.M || f.list }],
  ['POP', '1011110 0 list:8', { only: (f) => f.list }],
  ['POP PC', '1011110 1 list:8', last],
  ['CPS', '10110110011 im 0010', { notInIt: true }],
  ['NOP', '10111111 0000 0000'],
  ['SEV', '10111111 0100 0000'],
  ['STM', '11000 rn list:8', { aligned: 4, only: (f) => f.list && !(f.list >> f.rn & 1 && f.list % (1 << f.rn)) }],
  ['LDM', '11001 rn list:8', { aligned: 4, only: (f) => f.list }],
  ['B conditional', '1101 cond:4 imm8', { notInIt: true, only: (f) => f.cond < 14 && isFar(f.imm8, 8) }],
  ['B', '11100 imm11', { last: true, only: (f) => isFar(f.imm11, 11) }],
];

const OPERATIONS = {
  AND: '0000',
  BIC: '0001',
  ORR: '0010',
  ORN: '0011',
  EOR: '0100',
  ADC: '1010',
  SBC: '1011',
  RSB: '1110',
};
/** A byte that is repeated may not be 0. */
const isConstant = (f) => f.i || f.imm3 > 3 || f.imm3 === 0 || f.imm8 > 0;

/** With a shifted register, and with a constant. */
const bothForms = (name, head, destination) => [
  [`${name}.W register`, `1110101 ${head} 0 imm3 ${destination} imm2 type:2 Rm`],
  [`${name}.W constant`, `11110 i 0 ${head} 0 imm3 ${destination} imm8`, { only: isConstant }],
];
const fieldStart = (f) => 4 * f.imm3 + f.imm2;

// prettier-ignore
const COMPUTING = [
  ...eachOf(OPERATIONS, (name, op) => bothForms(name, `${op} S Rn`, 'Rd')),
  ...eachOf({ ADD: '1000', SUB: '1101' }, (name, op) => [
    ...bothForms(name, `${op} S Rn+`, 'Rd'),
    [`${name}.W register to SP`, `1110101 ${op} S 1101 0 000 1101 imm2 00 Rm`, last],
    [`${name}.W constant to SP`, `11110 i 0 ${op} S 1101 0 imm3 1101 imm8`, { last: true, only: isConstant }],
  ]),
  ...eachOf({ MOV: '0010', MVN: '0011' }, (name, op) => bothForms(name, `${op} S 1111`, 'Rd')),
  ...eachOf({ TST: '0000', TEQ: '0100' }, (name, op) => bothForms(name, `${op} 1 Rn`, '1111')),
  ...eachOf({ CMN: '1000', CMP: '1101' }, (name, op) => bothForms(name, `${op} 1 Rn+`, '1111')),
  ['RRX', '11101010010 S 1111 0 000 Rd 00 11 Rm'],
  ['MOV.W from SP', '11101010010 0 1111 0 000 Rd 0000 1101'],
  ['MOV.W to SP', '11101010010 0 1111 0 000 1101 0000 Rm', last],
  ...eachOf({ ADDW: '100000', SUBW: '101010' }, (name, op) => [
    [name, `11110 i ${op} Rn+ 0 imm3 Rd imm8`],
    [`${name} to SP`, `11110 i ${op} 1101 0 imm3 1101 imm8`, last],
    [`${name} from PC`, `11110 i ${op} 1111 0 imm3 Rd imm8`],
  ]),
  ['MOVW', '11110 i 100100 imm4 0 imm3 Rd imm8'],
  ['MOVT', '11110 i 101100 imm4 0 imm3 Rd imm8'],
  ...eachOf({ S: 0, U: 1 }, (sign, u) => [
    [`${sign}SAT`, `11110 0 11${u}0 sh 0 Rn 0 imm3 Rd imm2 0 imm5`, { only: (f) => !f.sh || fieldStart(f) }],
    [`${sign}BFX`, `11110 0 11${u}100 Rn 0 imm3 Rd imm2 0 imm5`, { only: (f) => fieldStart(f) + f.imm5 < 32 }],
    [`${sign}MULL`, `111110111 0${u}0 Rn Rlo Rhi 0000 Rm`, twoDestinations],
    [`${sign}MLAL`, `111110111 1${u}0 Rn Rlo Rhi 0000 Rm`, twoDestinations],
    [`${sign}DIV`, `111110111 0${u}1 Rn 1111 Rd 1111 Rm`],
    [`${sign}XTH.W`, `111110100 00${u} 1111 1111 Rd 10 rotate:2 Rm`],
    [`${sign}XTB.W`, `111110100 10${u} 1111 1111 Rd 10 rotate:2 Rm`],
  ]),
  ...eachOf({ BFI: 'Rn', BFC: '1111' }, (name, source) =>
    [[name, `11110 0 110110 ${source} 0 imm3 Rd imm2 0 imm5`, { only: (f) => f.imm5 >= fieldStart(f) }]]),
  ...eachOf({ LSL: '00', LSR: '01', ASR: '10', ROR: '11' }, (name, op) => [
    [`${name}.W`, `111110100 ${op} S Rn 1111 Rd 0000 Rm`],
    // Chance alone seldom tries the carry at these amounts.
    ...[0, 31, 32, 33].map((amount) =>
      [`${name}S.W by ${amount}`, `111110100 ${op} 1 Rn 1111 Rd 0000 Rm`, { needs: (f) => [[f.Rm, amount]] }]),
  ]),
  ...eachOf({ REV: '00', REV16: '01', RBIT: '10', REVSH: '11' }, (name, op) => [[`${name}.W`, `111110101001 Rm 1111 Rd 10 ${op} Rm`]]),
  ['CLZ', '111110101011 Rm 1111 Rd 1000 Rm'],
  ['MUL.W', '111110110000 Rn 1111 Rd 0000 Rm'],
  ['MLA', '111110110000 Rn Ra Rd 0000 Rm'],
  ['MLS', '111110110000 Rn Ra Rd 0001 Rm'],
];

/** By the sign bit, and the bits of size and direction. */
const STORES = { STRB: [0, '000'], STRH: [0, '010'], STR: [0, '100'] };
const LOADS = { LDRB: [0, '001'], LDRH: [0, '011'], LDR: [0, '101'], LDRSB: [1, '001'], LDRSH: [1, '011'] };
const isIndexed = (f) => (f.P || f.W) && !(f.W && (f.Rn === f.Rt || (f.Rn === SP && f.imm8 % 4)));
const isPair = (f) => (f.P || f.W) && !(f.W && (f.Rn === f.Rt || f.Rn === f.Rt2));
const isList = (f, more = 0) => count(f.list) + f.M + more > 1 && !(f.W && (((f.M << 14) | f.list) >> f.Rn) & 1);
const isApart = (f) => f.Rd !== f.Rn && f.Rd !== f.Rt2 && f.Rt !== f.Rn;

const EXCLUSIVES = {
  '': [4, '111010000101 Rn+ Rt 1111 imm8', '111010000100 Rn+ Rt2 Rd imm8'],
  B: [1, '111010001101 Rn+ Rt 1111 0100 1111', '111010001100 Rn+ Rt2 1111 0100 Rd'],
  H: [2, '111010001101 Rn+ Rt 1111 0101 1111', '111010001100 Rn+ Rt2 1111 0101 Rd'],
};
const CLREX = '1111001110111111 10001111 0010 1111';

// prettier-ignore
const TRANSFERRING = [
  ...eachOf({ ...STORES, ...LOADS }, (name, [s, op]) => [
    [`${name}.W immediate`, `1111100 ${s} 1 ${op} Rn+ Rt imm12`, anyAddress],
    [`${name}.W indexed`, `1111100 ${s} 0 ${op} Rn+ Rt 1 P U W imm8`, { aligned: 1, only: isIndexed }],
    [`${name}.W register`, `1111100 ${s} 0 ${op} Rn+ Rt 000000 imm2 Rm`, anyAddress],
  ]),
  ...eachOf(LOADS, (name, [s, op]) => [[`${name}.W literal`, `1111100 ${s} U ${op} 1111 Rt imm12`]]),
  ['STR.W of SP', '111110001100 Rn+ 1101 imm12', anyAddress],
  ['LDR.W to SP', '111110001101 Rn+ 1101 imm12', { aligned: 1, last: true }],
  ['LDR.W to PC', '111110001101 Rn+ 1111 imm10 00', { aligned: 4, last: true }],
  ['LDR.W to PC indexed', '111110000101 Rn+ 1111 1 P U 1 imm6 00', { aligned: 4, last: true }],
  ['LDR.W to PC register', '111110000101 Rn+ 1111 000000 10 Rm', { aligned: 4, last: true }],
  ['PLD, PLI', '1111100 S 1001 Rn+ 1111 imm12'],
  ['PLD, PLI below', '1111100 S 0001 Rn+ 1111 1100 imm8'],
  ['PLD, PLI register', '1111100 S 0001 Rn+ 1111 000000 imm2 Rm'],
  ['STRD', '1110100 P U 1 W 0 Rn+ Rt Rt2 imm8', { aligned: 4, only: isPair }],
  ['LDRD', '1110100 P U 1 W 1 Rn+ Rt Rt2 imm8', { aligned: 4, only: (f) => isPair(f) && f.Rt !== f.Rt2 }],
  ...eachOf({ IA: '01', DB: '10' }, (name, op) => [
    [`STM${name}.W`, `1110100 ${op} 0 W 0 Rn+ 0 M 0 list:13`, { aligned: 4, only: isList }],
    [`LDM${name}.W`, `1110100 ${op} 0 W 1 Rn+ 0 M 0 list:13`, { aligned: 4, only: isList }],
    [`LDM${name}.W to PC`, `1110100 ${op} 0 W 1 Rn+ 1 0 0 list:13`, { aligned: 4, last: true, only: (f) => isList({ ...f, M: 0 }, 1) }],
  ]),
  // Whether a store to another address than the load's succeeds is left to the processor.
  ...eachOf(EXCLUSIVES, (size, [aligned, load, store]) => [
    [`LDREX${size}`, load, { aligned, last: true }],
    [`STREX${size} alone`, store, { aligned, only: isApart }],
    [`STREX${size} twice after a load`, `${load} ; ${store} ; ${store.replace('Rd', 'Rt')}`, { aligned, only: (f) => isApart(f) && f.Rt !== f.Rt2 && f.Rt !== f.Rd }],
    [`STREX${size} after CLREX`, `${load} ; ${CLREX} ; ${store}`, { aligned, only: isApart }],
  ]),
  ['TBB', '111010001101 Rn 11110000 0000 Rm', { aligned: 1, last: true }],
  ['TBH', '111010001101 Rn 11110000 0001 Rm', { aligned: 1, last: true }],
];

// prettier-ignore
const CONTROLLING = [
  ['B.W conditional', '11110 S cond:4 imm6 10 J1 0 J2 imm11', { notInIt: true, only: (f) => f.cond < 14 && isFar(f.imm11, 11) }],
  ['B.W', '11110 S imm10 10 J1 1 J2 imm11', { last: true, only: (f) => isFar(f.imm11, 11) }],
  ['BL', '11110 S imm10 11 J1 1 J2 imm11', { last: true, only: (f) => isFar(f.imm11, 11) }],
  ['NOP.W', '1111001110101111 10000000 00000000'],
  ['DSB, DMB', '1111001110111111 10001111 010 op 1111'],
  // Unicorn forgets an IT block at an ISB, and runs the rest of it whatever the flags.
  ['ISB', '1111001110111111 10001111 0110 1111', { notInIt: true }],
  ['MRS status', '1111001111101111 1000 Rd 00000 view:3', { only: (f) => f.view !== 4 }],
  ['MSR status', '111100111000 Rn 1000 10 00 00000 view:3', { only: (f) => f.view !== 4 }],
  ...eachOf({ MSP: '00001000', PRIMASK: '00010000', BASEPRI: '00010001', BASEPRI_MAX: '00010010' }, (name, code) => [
    [`MRS ${name}`, `1111001111101111 1000 Rd ${code}`],
    [`MSR ${name}`, `111100111000 Rn 1000 10 00 ${code}`, { last: name === 'MSP' }],
  ]),
  ['MSR BASEPRI, then its maximum', '111100111000 Rn 1000 10 00 00010001 ; 111100111000 Rm 1000 10 00 00010010'],
  ['MRS CONTROL', '1111001111101111 1000 Rd 00010100'],
];

// prettier-ignore
const DSP = [
  ['PKHBT, PKHTB', '111010101100 Rn 0 imm3 Rd imm2 tb 0 Rm'],
  ...eachOf({ SXTAH: '000', UXTAH: '001', SXTAB: '100', UXTAB: '101' }, (name, op) => [[name, `111110100 ${op} Rn 1111 Rd 10 rotate:2 Rm`]]),
  ...eachOf({ ADD8: '000', ADD16: '001', SUB8: '100', SUB16: '101' }, (name, op) =>
    eachOf({ S: '000', Q: '001', U: '100', UQ: '101' }, (kind, how) => [[kind + name, `111110101 ${op} Rn 1111 Rd 0 ${how} Rm`]])),
  ['SEL', '111110101010 Rn 1111 Rd 1000 Rm'],
  ['SMULxy', '111110110001 Rn 1111 Rd 00 N M Rm'],
  ['SMLAxy', '111110110001 Rn Ra Rd 00 N M Rm'],
  ['SMLALxy', '111110111100 Rn Rlo Rhi 10 N M Rm', twoDestinations],
  ['UMAAL', '111110111110 Rn Rlo Rhi 0110 Rm', twoDestinations],
];

const isRange = (f) => f.imm5 > 0 && 2 * f.Vd + (f.D ?? 0) + f.imm5 <= 32;
const ARITHMETIC = {
  VMLA: ['0 D 00', 0], VMLS: ['0 D 00', 1], VNMLS: ['0 D 01', 0], VNMLA: ['0 D 01', 1], VMUL: ['0 D 10', 0], VNMUL: ['0 D 10', 1],
  VADD: ['0 D 11', 0], VSUB: ['0 D 11', 1], VDIV: ['1 D 00', 0],
  VFNMS: ['1 D 01', 0], VFNMA: ['1 D 01', 1], VFMA: ['1 D 10', 0], VFMS: ['1 D 10', 1],
}; // prettier-ignore

// prettier-ignore
const FPU = [
  ...eachOf(ARITHMETIC, (name, [head, op]) => [[name, `11101110 ${head} Vn:4 Vd:4 1010 N ${op} M 0 Vm:4`]]),
  ['VMOV constant', '11101110 1 D 11 high:4 Vd:4 1010 0000 low:4'],
  ...eachOf({ VMOV: ['0000', 0], VABS: ['0000', 1], VNEG: ['0001', 0], VSQRT: ['0001', 1], VCMP: ['0100', 'E'],
    'VCVT from integer': ['1000', 'signed'], 'VCVT to integer': ['110 signed', 1] }, (name, [op, bit]) =>
    [[name, `11101110 1 D 11 ${op} Vd:4 1010 ${bit} 1 M 0 Vm:4`]]),
  ['VCMP with zero', '11101110 1 D 11 0101 Vd:4 1010 E 1 0 0 0000'],
  ['VCVT from fixed point', '11101110 1 D 11 101 U Vd:4 1010 1 1 i 0 imm4'],
  ['VCVT to fixed point', '11101110 1 D 11 111 U Vd:4 1010 1 1 i 0 imm4'],
  ['VMOV one register', '11101110000 op Vn:4 Rt 1010 N 0010000'],
  ['VMOV two singles', '11101100010 op Rt2 Rt 1010 00 M 1 Vm:4', { only: (f) => 2 * f.Vm + f.M < 31 && !(f.op && f.Rt === f.Rt2) }],
  ['VMOV a double', '11101100010 op Rt2 Rt 1011 00 0 1 Vm:4', { only: (f) => !(f.op && f.Rt === f.Rt2) }],
  ...eachOf({ VST: 0, VLD: 1 }, (name, l) => [
    [`${name}R single`, `11101101 U D 0 ${l} Rn+ Vd:4 1010 imm8`, { aligned: 4 }],
    [`${name}R double`, `11101101 U 0 0 ${l} Rn+ Vd:4 1011 imm8`, { aligned: 4 }],
    ...eachOf({ IA: ['01', 'W'], DB: ['10', 1] }, (way, [op, w]) => [
      [`${name}M${way} singles`, `1110110 ${op} D ${w} ${l} Rn+ Vd:4 1010 000 imm5`, { aligned: 4, only: isRange }],
      [`${name}M${way} doubles`, `1110110 ${op} 0 ${w} ${l} Rn+ Vd:4 1011 000 imm5`, { aligned: 4, only: (f) => isRange(f) && f.imm5 % 2 === 0 }],
    ]),
  ]),
  ['VLDR literal', '11101101 U D 01 1111 Vd:4 1010 imm8'],
  ['VMRS to the flags', '1110111011110001 1111 101000010000'],
  // The AND drops the bits in which the core may differ.
  ['VMRS', '1110111011110001 Rt 101000010000 ; 11110 0 0 0000 0 Rt 0 100 Rt 01110000'],
  // The core models no other mode than the one at reset, and Unicorn is now out of the default NaN mode.
  ['VMSR', '1110111011100001 Rt 101000010000 ; 1110111011110001 Rd 101000010000',
    { last: true, needs: (f, draw) => [[f.Rt, draw.word() & 0xf000_009f]] }],
];

export const ON_BOTH = [...NARROW, ...COMPUTING, ...TRANSFERRING, ...CONTROLLING];
export const DSP_AND_FPU = [...DSP, ...FPU];
export const ON_M4 = [...DSP_AND_FPU, ['MSR GE', '111100111000 Rn 1000 nzcvq 1 00 00000000']];

/** A Cortex-M4F has these, and the core does not claim them. */
// prettier-ignore
export const NOT_MODELLED = [
  ['BKPT', '10111110 imm8'],
  ['CPS of FAULTMASK', '10110110011 im 00 I 1'],
  ['MRS of PSP', '1111001111101111 1000 Rd 00001001'],
  ['MSR of FAULTMASK', '111100111000 Rn 1000 10 00 00010011'],
  ['SSAT16, USAT16', '11110 0 11 U 010 Rn 0000 Rd 0000 imm4'],
  ['SXTAB16, UXTAB16', '111110100 01 U Rn 1111 Rd 10 rotate:2 Rm'],
  ['SXTB16, UXTB16', '111110100 01 U 1111 1111 Rd 10 rotate:2 Rm'],
  ['ASX, SAX', '111110101 op 10 Rn 1111 Rd 0 U how:2 Rm', { only: (f) => f.how < 3 }],
  ['halving lanes', '111110101 op 0 H Rn 1111 Rd 0 U 10 Rm'],
  ['QADD and its kin', '111110101000 Rn 1111 Rd 10 op:2 Rm'],
  ['SMLAD to SMMLS', '111110110 op:3 Rn Ra Rd 000 X Rm', { only: (f) => f.op > 1 && f.op < 7 }],
  ['USADA8', '111110110111 Rn Ra Rd 0000 Rm'],
  ['SMLALD, SMLSLD', '11111011110 op Rn Rlo Rhi 110 X Rm', twoDestinations],
  ['VCVTB, VCVTT', '11101110 1 D 11 001 op Vd:4 1010 T 1 M 0 Vm:4'],
  ['VCVTR', '11101110 1 D 11 110 signed Vd:4 1010 0 1 M 0 Vm:4'],
  ['VCVT of 16 bits', '11101110 1 D 11 1 op 1 U Vd:4 1010 0 1 i 0 0 imm3'],
  ['VMOV half a double', '11101110 00 H op Vn:4 Rt 1011 0 0010000'],
];
