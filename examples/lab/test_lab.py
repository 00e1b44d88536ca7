"""Marks the lab. Run `pytest -k amaranth` or `pytest -k verilog` in this folder."""

from byte_step import ByteStep
from engine import Engine
from planted_fault import Crc32
from serial_lfsr import SerialLfsr

CRC = "crc-16/ibm-3740"


def test_1_serial_lfsr_amaranth(hashfab_verify):
    hashfab_verify(CRC, SerialLfsr(), latency=1)


def test_1_serial_lfsr_verilog(hashfab_verify):
    hashfab_verify(CRC, "serial_lfsr.v", latency=1)


def test_2_byte_step_amaranth(hashfab_verify):
    hashfab_verify(CRC, ByteStep(), role="step")


def test_2_byte_step_verilog(hashfab_verify):
    hashfab_verify(CRC, "byte_step.v", role="step")


def test_3_engine_amaranth(hashfab_verify):
    hashfab_verify(CRC, Engine(), latency=1, start="both")


def test_3_engine_verilog(hashfab_verify):
    hashfab_verify(CRC, "engine.v", "byte_step.v", top="engine", latency=1, start="both")


def test_4_planted_fault_amaranth(hashfab_verify):
    hashfab_verify("crc-32", Crc32(), latency=2, start="both")


def test_4_planted_fault_verilog(hashfab_verify):
    hashfab_verify("crc-32", "planted_fault.v", latency=2, start="both")
