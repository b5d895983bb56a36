"""Runs a job on Unicorn, JSON in and out. unicorn.ts says what a job holds."""
import json
import sys
import zlib
from base64 import b64decode

import unicorn
from unicorn import arm_const as arm

RAM_START = 0x20000000
FLASH_ALIAS = 0x08000000
CORE = [getattr(arm, f"UC_ARM_REG_R{number}") for number in range(15)]
FLOATS = [getattr(arm, f"UC_ARM_REG_S{number}") for number in range(32)]
THUMB = 1 << 24
DEFAULT_NAN_MODE = 1 << 25
CONTROL_FPCA = 4
NO_COPROCESSOR = 17

job = json.load(sys.stdin)
flash, ram = b64decode(job["flash"]), b64decode(job["ram"])

# With UC_MODE_MCLASS, Unicorn 2.0 makes a Cortex-M33 whichever model is asked for.
cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4 if job["isM4"] else arm.UC_CPU_ARM_CORTEX_M3)
cpu.mem_map(RAM_START, len(ram))
for start in 0, FLASH_ALIAS:
    cpu.mem_map(start, len(flash), unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
    cpu.mem_write(start, flash)
if job["isM4"]:
    # Or the first floating-point instruction would reset FPSCR.
    cpu.reg_write(arm.UC_ARM_REG_CONTROL, CONTROL_FPCA)
fresh = cpu.context_save()


def on_block(_cpu, address, size, _data):
    """Counts by block, since the hook for instructions misses those that an IT block skips."""
    global instructions
    if not run["from"] <= address < run["to"] or instructions >= run["most"]:
        return cpu.emu_stop()
    code, at = cpu.mem_read(address, size), 0
    while at < size:
        at += 4 if code[at + 1] >= 0xE8 else 2
        instructions += 1


def on_exception(_cpu, number, _data):
    global is_undefined
    is_undefined = number == NO_COPROCESSOR
    cpu.emu_stop()


cpu.hook_add(unicorn.UC_HOOK_BLOCK, on_block)
cpu.hook_add(unicorn.UC_HOOK_INTR, on_exception)

results = []
for run in job["runs"]:
    cpu.context_restore(fresh)
    cpu.mem_write(RAM_START, ram)
    for register, value in zip(CORE + FLOATS, run["r"] + run["s"]):
        cpu.reg_write(register, value)
    cpu.reg_write(arm.UC_ARM_REG_XPSR_NZCVQG, run["flags"])
    cpu.reg_write(arm.UC_ARM_REG_FPSCR, run["fpscr"] | DEFAULT_NAN_MODE)
    instructions, is_undefined = 0, False
    try:
        cpu.emu_start(run["pc"] | 1, 0xFFFFFFFF)
    except unicorn.UcError as error:
        is_undefined = error.errno == unicorn.UC_ERR_INSN_INVALID
    pc, status = cpu.reg_read(arm.UC_ARM_REG_PC), cpu.reg_read(arm.UC_ARM_REG_XPSR)
    results.append(
        {
            "isRejected": is_undefined and pc == run["pc"],
            "pc": pc,
            "isThumb": bool(status & THUMB),
            "instructions": instructions,
            "r": [cpu.reg_read(register) for register in CORE],
            "s": [cpu.reg_read(register) for register in FLOATS[: len(run["s"])]],
            "flags": status & 0xF80F0000,
            "fpscr": cpu.reg_read(arm.UC_ARM_REG_FPSCR),
            "primask": cpu.reg_read(arm.UC_ARM_REG_PRIMASK),
            "basepri": cpu.reg_read(arm.UC_ARM_REG_BASEPRI),
            "ram": zlib.crc32(cpu.mem_read(RAM_START, len(ram))),
        }
    )
print(json.dumps(results))
