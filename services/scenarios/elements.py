"""The elements of large documents, such as runs and nodes, as all readers in one process share them."""

import json
from typing import Any, NoReturn

from services.fields import json_text


class SharedElement(dict[str, Any]):
    """It knows its JSON, so an element that an edit leaves alone is neither written nor validated again.

    Nothing in it may be changed in place. Its copies are plain dictionaries.
    """

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        super().__init__(json.loads(text))
        self.text = text

    def __deepcopy__(self, memo: object) -> Any:
        return json.loads(self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("This element is shared with other readers. Change a copy of it.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


def text_of(value: Any) -> str:
    return value.text if isinstance(value, SharedElement) else json_text(value)


def shared(element: Any) -> SharedElement:
    return element if isinstance(element, SharedElement) else SharedElement(json_text(element))
