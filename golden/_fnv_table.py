"""The published primes and offset bases of the Fowler-Noll-Vo hashes."""

from .parameters import FnvAlgorithm

# The width, the prime, the basis, and the check values of FNV-1 and of FNV-1a.
_SIZES = [
    (32, 2**24 + 0x193, 0x811C9DC5, 0x24148816, 0xBB86B11C),
    (64, 2**40 + 0x1B3, 0xCBF29CE484222325, 0xA72FFC362BF916D6, 0x06D5573923C6CDFC),
    (
        128,
        2**88 + 0x13B,
        0x6C62272E07BB014262B821756295C58D,
        0x8BEA2C73BE03B30FD4142FB1EC2C2066,
        0xDA2D42A08D04E4585DD325117F71D504,
    ),
    (
        256,
        2**168 + 0x163,
        0xDD268DBCAAC550362D98C384C4E576CCC8B1536847B6BBB31023B4C8CAEE0535,
        0x0C37A392D3522F845F2553C403A80F659B80C9A5B0151496CC37419F79B95EF6,
        0x0C2033A9BFAC21398D7BA2C403A80F659B80C9A5B01178B5CFF0AB62E9D53C4C,
    ),
    (
        512,
        2**344 + 0x157,
        int(
            "b86db0b1171f4416dca1e50f309990acac87d059c90000000000000000000d21"
            "e948f68a34c192f62ea79bc942dbe7ce182036415f56e34bac982aac4afe9fd9",
            16,
        ),
        int(
            "4fdf00ecb9bc04dd193861aa2cbbce95eb975d8b90b6bd721ec2eafe03c46248"
            "f7a6c247899280d6d2f42ff6b47bf22079dfd4bfe87fda21488dd29b14bbbace",
            16,
        ),
        int(
            "4fdf00ecb9bc04dd193861afb7066a302c35830ff7b6bd721ec2eafe03c46248"
            "f7a6c247899280d6d2f42ff6b47bf22079dfd4bfe880ad9344dab473334d1e50",
            16,
        ),
    ),
    (
        1024,
        2**680 + 0x18D,
        int(
            "0000000000000000005f7a76758ecc4d32e56d5a591028b74b29fc4223fdada1"
            "6c3bf34eda3674da9a21d9000000000000000000000000000000000000000000"
            "000000000000000000000000000000000000000000000000000000000004c6d7"
            "eb6e73802734510a555f256cc005ae556bde8cc9c6a93b21aff4b16c71ee90b3",
            16,
        ),
        int(
            "f6f747af25a9de26e8a493431e31b4a1ed2a92304af6ca976bc1d96ffcad3524"
            "4e3884143f8313f9f4a670000000000000000000000000000000000000000000"
            "0000000000000000000000000000000000000000f7ca87ce43227b98c144607e"
            "67cc50af99bcc5d1514bb0d923eededd69e8e74701f66fa52a5773983aa6fbae",
            16,
        ),
        int(
            "f6f747af25a9de26e8a493431e31b4a1ed2a92304af6ca976bc1d96ffcad3524"
            "4dfee3c74fcd62cb8b4fb7000000000000000000000000000000000000000000"
            "0000000000000000000000000000000000000000f7ca87ce43227b98c144607e"
            "67cc50af99bcc5d1514bb0d923eededd69e8e74701ec81ae5eb3a69fee735b22",
            16,
        ),
    ),
]

FNVS = tuple(
    FnvAlgorithm(
        name=f"{kind}-{width}",
        width=width,
        prime=prime,
        basis=basis,
        xor_first=kind == "fnv1a",
        check=check,
    )
    for width, prime, basis, *checks in _SIZES
    for kind, check in zip(("fnv1", "fnv1a"), checks, strict=True)
)
