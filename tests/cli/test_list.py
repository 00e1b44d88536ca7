import json


def test_every_algorithm_is_listed(hashfab):
    lines = hashfab("list").out.splitlines()
    assert sum(line.startswith("CRC-") for line in lines) == 113
    assert lines[-1].split()[:2] == ["tiger", "192"]
    assert len(json.loads(hashfab("list", "--json").out)) == 141


def test_a_pattern_finds_an_alias(hashfab):
    heading, row = hashfab("list", "16 ansi").out.splitlines()
    assert row.startswith("CRC-16/ARC  16     0x8005  0x0000  true   true    0x0000  0xbb3d  ARC, ")
    assert heading.index("CHECK") == row.index("0xbb3d")


def test_json_gives_every_parameter(hashfab):
    assert json.loads(hashfab("list", "crc-5/usb", "--json").out) == [
        {
            "name": "CRC-5/USB",
            "aliases": [],
            "width": 5,
            "poly": "0x05",
            "init": "0x1f",
            "refin": True,
            "refout": True,
            "xorout": "0x1f",
            "check": "0x19",
            "residue": "0x06",
        }
    ]


def test_a_custom_line_shows_its_check_value(hashfab):
    # XMODEM's check value, 0x31c3, with its lowest bit inverted.
    row = hashfab("list", "width=16 poly=0x1021 xorout=1").out.splitlines()[1]
    assert row.split() == [
        "(custom)",
        "16",
        "0x1021",
        "0x0000",
        "false",
        "false",
        "0x0001",
        "0x31c2",
    ]


def test_no_match_suggests_near_names(refused):
    assert "did you mean MODBUS" in refused("list", "modbsu")
