"""Whether a member that a class inherits still speaks for the methods that the class has now."""


def is_outdated(owner: object, name: str, method: str) -> bool:
    """Tell whether `method` was overridden further down the classes than the member `name` is.

    To implement an abstract method is not to override it: a base class may offer a fast path that
    is written in terms of what its subclasses supply.
    """
    is_redefined = False
    for layer in (owner, *type(owner).__mro__):
        members = getattr(layer, "__dict__", {})
        if name in members and not is_redefined:
            return False
        if method in members and not getattr(members[method], "__isabstractmethod__", False):
            if is_redefined:
                return True
            is_redefined = True
    return False
