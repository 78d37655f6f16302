from elicit.accounts.models import ApiToken
from tests.cast import signed_in, text


def test_a_token_takes_the_password_and_a_reload_makes_no_second_one(cast):
    user = cast.facilitator.user
    user.set_password("a long passphrase")
    user.save()
    client = signed_in(user)

    def make(password):
        return text(client.post("/tokens/", {"name": "Script", "password": password}))

    assert "That is not your password" in make("another")
    assert not ApiToken.objects.exists()
    assert "Your new token" in make("a long passphrase")
    assert "You have a token of this name" in make("a long passphrase")
    assert ApiToken.objects.count() == 1
