"""Single sign-on: `options` are the operator's, `protocol` asks the provider, and `accounts` acts on it."""
