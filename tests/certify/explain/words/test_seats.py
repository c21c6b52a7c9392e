"""What the page says about labels and cases must be what the checker accepted."""

import pytest

import certify
from certify.certificates.popularity import ANYONE
from certify.explain.words.seats import LabelProof, first_cases
from certify.explain.words.story import Story
from tests.certify.explain.cases import with_quotas


def at_most(low, high):
    return low[0] < high[0] or (low[0] == high[0] and high[1] in (low[1], ANYONE))


@pytest.mark.parametrize("ties", [0, 0.3])
def test_every_line_that_is_shown_holds(ties):
    steps = splits = 0
    for seed in range(60):
        matching = with_quotas(seed, 6 + seed % 5, ties=ties, popular=seed % 2)
        result = certify.verify(matching.instance, matching, margin=True)
        story = Story(result)
        assert result.stable == (not (story.ledger.weights == 2).any())
        if result.popular:
            proof = LabelProof(story, result.certificate.labels)
            for line in proof.pairs():
                assert at_most(line.least or line.label, line.label)
                assert at_most(line.label, line.most or line.label)
            for step in (step for edge in proof.edges() for step in edge.steps):
                assert at_most(step.reached, step.second.label)
                steps += 1
        else:
            shown, count = first_cases(story)
            assert story.tally[0] - story.tally[1] == story.ballot.sum() == result.margin
            assert len(shown) == count
            assert max(sum(case.terms) for case in shown) == result.report.case_bound
            splits += count > 1
    assert steps > 50
    assert splits
