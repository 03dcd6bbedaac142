from tests.mends.advice import advice_in_source, claims


def test_each_piece_of_advice_is_followed_in_some_test():
    advice = advice_in_source()
    meant = {part: [part] if part in advice else [text for text in advice if part in text] for part in claims()}
    assert len(advice) > 250
    assert not {part: texts for part, texts in meant.items() if len(texts) != 1}, "a claim must name one message"
    assert not sorted(advice.difference(*meant.values())), "add a case to tests/mends for each of these"
