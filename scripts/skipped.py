"""One line on the tests that were skipped, from the JUnit reports named."""

import sys
from collections import Counter
from xml.etree import ElementTree


def cure(reason: str) -> str:
    if "Chromium" in reason:
        return "need Chromium"
    if "converted file" in reason:
        return "need converted files (docs/development.md)"
    if "is missing" in reason:
        return "need real files (./cbr fetch gets them)"
    return "cannot run on this machine"


def summary(reports: list[str]) -> str:
    cures = Counter(
        cure(f"{skip.get('message')} {skip.text}")
        for report in reports
        for skip in ElementTree.parse(report).iter("skipped")
    )
    skipped = "; ".join(f"{count} {why}" for why, count in cures.most_common())
    return f"skipped: {skipped}" if cures else "nothing was skipped"


if __name__ == "__main__":
    print(summary(sys.argv[1:]))
