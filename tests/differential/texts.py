"""Random texts that are built to reach the engines' shortcuts."""

from collections import namedtuple

from support import random_dna

# The command line reads a file in blocks of this size, and a record of four or more goes alone.
BLOCK = 2**18
COMPLEMENT = str.maketrans("ACGT", "TGCA")
# The bases that an edit removes and adds.
EDITS = [(1, 1), (1, 1), (0, 1), (1, 0)]

# What a search allows of a stem. `max_arm` is the length around which copies of a hairpin differ.
Limits = namedtuple("Limits", "pairing loops max_gap max_mismatches max_arm")


class Draft:
    """A record as it grows, with the sites (pivot and loop) of the stems planted in it."""

    def __init__(self, rng, limits):
        self.rng, self.limits = rng, limits
        self.bases, self.sites, self.at_borders = "", [], []

    def random(self, length, alphabet="ACGT"):
        return "".join(self.rng.choices(alphabet, k=length))

    def mutated(self, bases, changes):
        """With so many substitutions, insertions and deletions."""
        for _ in range(changes):
            at, (removed, added) = self.rng.randrange(len(bases) + 1), self.rng.choice(EDITS)
            bases = bases[:at] + self.random(added) + bases[at + removed :]
        return bases

    def facing(self, bases):
        is_mirror = self.limits.pairing in ("identity", "mirror")
        return bases[::-1] if is_mirror else bases[::-1].translate(COMPLEMENT)

    def loop(self, choices):
        """Its ends do not pair, or a stem around it would belong to another site."""
        loop = self.random(self.rng.choice(self.limits.loops[:choices]))
        return f"A{loop[2:]}C" if len(loop) >= 2 else loop

    def arms(self, outer, gap, inner):
        """The left and the right arm, with `gap` on either."""
        if self.rng.random() < 0.5:
            return outer + gap + inner, self.facing(outer + inner)
        return outer + inner, self.facing(inner) + gap + self.facing(outer)

    def stem(self, arm):
        """The left arm, loop and right arm of a stem that may have a bulge and mismatches."""
        rng, limits = self.rng, self.limits
        bases = self.random(arm, rng.choice(["ACGT", "ACGT", "ACGGCCGT"]))
        gap = rng.randint(1, min(limits.max_gap, 2 * arm)) if limits.max_gap else 0
        # A long stem is hardest to see when its bulge comes after a few pairs.
        inner = min(rng.randint(2, 12) if rng.random() < 0.8 else rng.randint(1, arm), arm - 1)
        left, right = self.arms(
            bases[inner:], self.random(gap * (rng.random() < 0.9)), bases[:inner]
        )
        for _ in range(rng.randint(0, limits.max_mismatches)):
            at = rng.randrange(len(right))
            right = right[:at] + rng.choice("ACGTN" if arm > 100 else "ACGT") + right[at + 1 :]
        return left, self.loop(10 * arm), right

    def plant(self, left, loop, right):
        self.sites.append((len(self.bases) + len(left), len(loop)))
        self.bases += left + loop + right

    def add_random(self, length):
        self.bases += self.random(length, self.rng.choice(["ACGT", "ACGT", "AT", "GC", "ACGTN"]))

    def add_run(self, length):
        self.bases += self.rng.choice("ACGTN") * length

    def add_tandem(self, length):
        rng = self.rng
        unit = rng.choice(["AT", "GC", "AACG", "GGT", self.random(rng.randint(2, 12))])
        unit = rng.choice([unit, unit, self.random(171), "".join(self.stem(rng.randint(3, 12)))])
        repeat = (unit * (length // len(unit) + 1))[:length]
        self.bases += self.mutated(repeat, rng.choice([0, 1, length // 50]))

    def add_stem(self, length):
        self.plant(*self.stem(max(length // 3, 3)))

    def add_near_copies(self, length):
        """Copies of a hairpin, which differ in a few bases or only in their neighbours."""
        rng, end = self.rng, len(self.bases) + length
        left, loop, right = self.stem(rng.randint(6, 18))
        # A run of U after it, or of A before it, makes a hairpin a terminator.
        left = self.random(rng.randint(0, 8), rng.choice(["ACGT", "AAAAC"])) + left
        right += self.random(rng.randint(0, 8), rng.choice(["ACGT", "TTTTG"]))
        self.plant(left, loop, right)
        while True:
            arms = [self.mutated(arm, int(rng.random() < 0.2)) for arm in (left, right)]
            self.plant(arms[0], loop, arms[1])
            if len(self.bases) >= end:
                return

    def add_frayed_copies(self, length):
        """Copies of a strong hairpin with a bulge, which differ only past its `max_arm` pairs."""
        rng, max_gap, max_arm = self.rng, min(self.limits.max_gap, 5), min(self.limits.max_arm, 40)
        shared, frayed = min(rng.randint(1, 4), max_arm - 1), 6
        inner = self.random(max_arm - shared, "ACGGCCGGCCGT")
        outer = self.random(frayed, "ACGGCCGT") + self.random(shared, "AAATTTCG")
        left, right = self.arms(outer, self.random(max_gap), inner)
        loop = self.loop(3)
        for _ in range(max(2, length // len(left + right))):
            if rng.random() < 0.5:
                self.plant(left, loop, right)
            elif len(left) > len(right):
                self.plant(self.random(frayed) + left[frayed:], loop, right)
            else:
                self.plant(left, loop, right[:-frayed] + self.random(frayed))

    def add_any(self, max_length):
        repeats = [self.add_run, self.add_tandem, self.add_tandem]
        hairpins = [self.add_stem, self.add_near_copies, self.add_frayed_copies]
        self.rng.choice([self.add_random, *repeats, *hairpins])(self.rng.randint(1, max_length))

    def fill_to(self, length, max_piece):
        """Adds random DNA with pieces of every kind in it, up to exactly `length`."""
        while (room := length - len(self.bases)) > 0:
            between = min(self.rng.randint(0, 50 * max_piece), room)
            self.bases += random_dna(between, self.rng.getrandbits(32))
            self.add_any(max_piece)
        self.bases = self.bases[:length]
        self.sites = [site for site in self.sites if sum(site) < length]

    def plant_at(self, border, arm, max_piece):
        """Plants a stem with its pivot, or another part, next to `border`."""
        left, loop, right = self.stem(arm)
        other_parts = [len(left), -len(loop + right), self.rng.randint(-arm, arm)]
        shift = self.rng.choice(other_parts) if self.rng.random() < 0.3 else 0
        pivot = border + shift + self.rng.randint(-12, 12)
        self.fill_to(max(pivot - len(left), len(self.bases)), max_piece)
        self.plant(left, loop, right)
        self.at_borders.append(self.sites[-1])

    def mask(self, stretches):
        for _ in range(stretches):
            start = self.rng.randint(0, len(self.bases))
            end = start + self.rng.choice([1, 5, 30, 300])
            self.bases = self.bases[:start] + self.bases[start:end].lower() + self.bases[end:]


def short(new_draft, rng, _arm):
    """A few records, so short that brute force can try all their sites."""
    drafts = [new_draft() for _ in range(rng.choice([1, 1, 2, 4]))]
    for draft in drafts:
        for _ in range(rng.randint(1, 3)):
            draft.add_any(30)
    return drafts


def copies(new_draft, rng, _arm):
    """Records of near copies of a hairpin, where an engine may reuse an answer."""
    drafts = [new_draft() for _ in range(rng.randint(30, 60))]
    for draft in drafts:
        draft.add_random(rng.randint(0, 4))
        rng.choice([draft.add_near_copies, draft.add_frayed_copies])(rng.choice([50, 150]))
    return drafts


def many(new_draft, rng, _arm):
    """Hundreds of records, some empty, which are cuts of one text: no hit may cross a cut."""
    whole, drafts = new_draft(), []
    for _ in range(rng.randint(100, 400)):
        whole.add_any(100)
    cuts = sorted(rng.choices(range(len(whole.bases)), k=rng.randint(100, 500)))
    for start, end in zip([0, *cuts], [*cuts, len(whole.bases)], strict=True):
        drafts.append(draft := new_draft())
        draft.bases = whole.bases[start:end]
        draft.sites = [(at - start, loop) for at, loop in whole.sites if start < at < end - loop]
    return drafts


def repeats(new_draft, rng, _arm):
    """Long runs and tandem repeats, side by side."""
    drafts = [new_draft() for _ in range(rng.choice([1, 1, 3]))]
    for draft in drafts:
        for _ in range(rng.randint(2, 8)):
            draft.add_any(rng.choice([100, 1500]))
    return drafts


def tasks(new_draft, rng, arm):
    """Stems at the multiples of a power of two, where blocks and the first tasks end."""
    draft, step = new_draft(), 2 ** rng.randint(max(10, (4 * arm).bit_length()), 14)
    for border in range(step, rng.randint(4, 9) * step, step):
        draft.plant_at(border, arm, 100)
    draft.add_random(rng.choice([0, 100]))
    return [draft]


def long(new_draft, rng, arm):
    """Stems at the multiples of `BLOCK` in a long record, which may have short neighbours."""
    draft = new_draft()
    for border in range(BLOCK, 6 * BLOCK, BLOCK):
        draft.plant_at(border, arm, 1000)
    draft.fill_to(len(draft.bases) + rng.choice([0, 20_000]), 1000)
    before, after = (short(new_draft, rng, arm) if rng.random() < 0.3 else [] for _ in range(2))
    return [*before, draft, *after]


# Each kind of text, with the arms that its long stems may have.
KINDS = {
    "short": (short, [0]),
    "copies": (copies, [0]),
    "many": (many, [0]),
    "repeats": (repeats, [0]),
    "tasks": (tasks, [15, 40, 130, 600, 2000]),
    "long": (long, [40, 600, 1500, 6000, 6000, 9000, 9000]),
}
