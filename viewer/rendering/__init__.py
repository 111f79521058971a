"""Scenes without a screen: pictures, films and stand-alone pages."""
