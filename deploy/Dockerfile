# From the checkout's root: docker build -f deploy/Dockerfile -t psiweb .
FROM python:3.12-slim

# PDFs take from these fonts what is not written in Latin, Greek or Cyrillic letters.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -r /var/lib/apt/lists
RUN useradd --system --create-home psiweb && install -d -m 700 -o psiweb /data
COPY . /tmp/source
RUN pip install --no-cache-dir --prefer-binary --constraint /tmp/source/constraints.txt /tmp/source \
    && rm -r /tmp/source

USER psiweb
ENV PSIWEB_DATA=/data NUMBA_CACHE_DIR=/home/psiweb/compiled
# Compiling now spares each new container the wait.
RUN python -m solver.warm_up

VOLUME /data
EXPOSE 8000
ENTRYPOINT ["psiweb"]
CMD ["start", "--host", "0.0.0.0", "--no-browser"]
