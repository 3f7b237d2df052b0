import CoolProp.CoolProp as CP
import pytest

from blocks import Separator
from props import Fluid, Stream
from tests.props.samples import celsius


@pytest.mark.parametrize(
    ("name", "bar", "bubble", "dew", "latent_heat"),
    [("R454B", 20, 34.06, 35.55, 208.4e3), ("R448A", 15, 30.80, 36.10, 169.6e3)],
)
def test_blends_have_their_glide(name, bar, bubble, dew, latent_heat):
    blend = Fluid(name)
    liquid, vapour = (blend.state(P=bar * 1e5, quality=x) for x in (0, 1))
    assert (celsius(liquid), celsius(vapour)) == pytest.approx((bubble, dew), abs=0.02)
    assert vapour.h - liquid.h == pytest.approx(latent_heat, rel=1e-3)
    assert blend.state(T="65 C", quality=0).P > 32e5  # where CoolProp's own flash starts to fail
    drum = Separator().run(inlet=Stream(blend, P=bar * 1e5, quality=0.5, flow=1))
    assert drum["vapour.mass_fraction.R32"] > drum["liquid.mass_fraction.R32"]


@pytest.mark.parametrize("name", ["R410A", "R407C", "R404A"])
@pytest.mark.parametrize("P", [5e5, 20e5])
def test_the_blends_transport_against_correlations_for_the_blend_itself(name, P):
    mixed = Fluid.mixture(Fluid(name).composition)
    for quality in (0, 1):
        state = mixed.state(P=P, quality=quality)
        T, *peer = (CP.PropsSI(key, "P", P, "Q", quality, name) for key in "TVL")
        assert state.T == pytest.approx(T, abs=0.1)
        assert (state.mu, state.k) == pytest.approx(peer, rel=0.13)


@pytest.mark.parametrize(("name", "P"), [("R455A", 8e5), ("R448A", 12e5)])
def test_the_glide_is_that_of_coolprops_own_flash(name, P):
    peer = CP.AbstractState("HEOS", f"{name}.mix")
    for moles in (0.2, 0.7):
        peer.update(CP.PQ_INPUTS, P, moles)
        for model in (Fluid(name).model, Fluid(name).model.direct):
            assert model.temperature(peer.hmass(), P) == pytest.approx(peer.T(), abs=0.02)
