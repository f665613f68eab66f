"""Photographs: checking them, and making a copy that every browser and the PDF can show."""

import io
import warnings
from typing import IO

from django.utils.translation import gettext as _

from core.errors import InputError

MAX_PIXELS = 120_000_000  # above a 108-megapixel phone
_PREVIEW_SIDE = 1400
_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF", "AVIF", "GIF", "TIFF", "BMP")


def preview_of(file: IO[bytes], name: str) -> bytes:
    """A JPEG, the right way up and without the original's metadata."""
    import pi_heif
    from PIL import Image, ImageOps

    pi_heif.register_heif_opener()
    Image.init()
    too_large = InputError(
        _("%(file)s: the image has more than %(limit)d megapixels.") % {"file": name, "limit": MAX_PIXELS // 10**6}
    )
    output = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(file, formats=[form for form in _FORMATS if form in Image.OPEN])
        if image.width * image.height > MAX_PIXELS:  # known from the header, before any pixel is decoded
            raise too_large
        image.thumbnail((_PREVIEW_SIDE, _PREVIEW_SIDE))
        ImageOps.exif_transpose(image).convert("RGB").save(output, "JPEG", quality=82, exif=b"")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, EOFError, SyntaxError, RuntimeError) as error:
        raise InputError(_("%s: this is not a photo that can be read. Use JPEG, HEIC, PNG or WebP.") % name) from error
    finally:
        file.seek(0)
    return output.getvalue()
