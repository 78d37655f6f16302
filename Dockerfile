FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/elicit \
    && /opt/elicit/bin/pip install --no-cache-dir \
        --constraint /source/requirements-dev.txt "/source[server]"

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home elicit && install -d -o elicit -m 700 /data
COPY --from=build /opt/elicit /opt/elicit
ENV PATH=/opt/elicit/bin:$PATH ELICIT_DATA_DIR=/data ELICIT_BIND=0.0.0.0:8000 PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "-c", "python:elicit.gunicorn"]
