from cp2viz import PotentialModel, example


def test_it_opens_on_ivanov_silva():
    assert PotentialModel().analysis.potential == example("ivanov-silva")


def test_results_follow_the_inputs():
    model = PotentialModel()
    seen = []
    model.param.watch(lambda event: seen.append(event.new.explanation.verdict), "analysis")
    model.example = "paper-z6"
    assert seen == ["cp2"]


def test_bad_text_is_kept_and_explained():
    model = PotentialModel()
    model.text = '{"Lambda": [[1, 2], [2, 1]]}'
    assert "N²−1" in model.analysis.error
    assert (model.text, model.example) == ('{"Lambda": [[1, 2], [2, 1]]}', None)
