import zlib


def test_the_ethernet_link_inserts_the_fcs_and_counts_a_corrupted_frame(example):
    frame = bytes.fromhex("ffffffffffff 020000000001 88b5") + bytes(46)
    on_wire = "FCS on the wire: " + zlib.crc32(frame).to_bytes(4, "little").hex(" ")
    assert example("ethernet_fcs.py") == [
        on_wire,
        "intact: True, bad frames so far: 0",
        on_wire,
        "intact: False, bad frames so far: 1",
    ]


def test_the_modbus_receiver_judges_each_frame(example):
    assert example("modbus_checker.py") == [
        "good 01 03 00 00 00 0a c5 cd",
        "bad  01 03 00 00 00 0b c5 cd",
        "good 02 07 41 12",
    ]
