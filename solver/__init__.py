"""Timetabling from a periodic service intention, as a library without Django."""
